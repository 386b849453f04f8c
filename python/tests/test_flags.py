"""Keywords, and the failures of the command."""

import math
import os
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import column

import editbeam

PAIR = {"left": ["a🙂"], "right": ["b🙃"]}


def test_values_stay_values():
    patterns = ["--help", "-q", "$(touch made) `touch made`; *", "a,b \"c\" 'd'\n=e"]
    assert column(editbeam.search([" ".join(patterns)], patterns, max_distance=0), "match") == patterns
    assert not os.path.exists("made")
    Path("-x.csv").write_text("-l,--r\nab,ac\n")
    assert column(editbeam.score("-x.csv", left_column="-l", right_column="--r", output="-out"), "distance") == [1]
    assert '"distance":1' in editbeam.run("show", "-out")


def test_none_false_zero_and_numpy():
    result = editbeam.score(PAIR, costs=None, edits=False, max_distance=np.int64(0), ignore_case=np.True_)
    assert column(result, "status") == ["beyond"]
    assert "edits" not in result.column_names


def test_costs_as_a_dict_or_a_frame():
    rules = [{"from": "🙂", "to": "🙃", "cost": np.float32(0.25)}, {"from": "\x85", "to": '"', "cost": 1e-6}]
    assert column(editbeam.score(PAIR, costs={"substitute": math.inf, "insert": 2, "rules": rules}), "distance") == [3.25]
    assert column(editbeam.score(PAIR, costs=pd.DataFrame(rules)), "distance") == [1.25]
    with pytest.raises(editbeam.UsageError, match="^costs.*subtitute"):
        editbeam.score(PAIR, costs={"subtitute": 1})


def test_replacements_and_patterns_in_memory():
    assert column(editbeam.score(left=["uh dr no"], right=["doctor no"], replace={"dr": "doctor", "uh": ""}, unit="word"), "distance") == [
        0
    ]
    assert column(editbeam.search(["one two"], patterns={"x": "two"}, max_distance=0), "pattern_id") == ["x"]
    assert column(editbeam.search(["one two"], patterns=["six", "two"], max_distance=0), "pattern_id") == ["2"]


def test_an_output_folder_is_kept_and_reused():
    first = editbeam.score("examples/ocr.csv", output=Path("kept"))
    assert editbeam.score("examples/ocr.csv", output="kept", skip_existing=True) == first
    with pytest.raises(editbeam.UsageError, match="--overwrite"):
        editbeam.score(PAIR, output="kept")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ({"max_distnace": 1}, 'did you mean "--max-distance"'),
        ({"max_distance": -1}, "cannot be negative"),
        ({"costs": "keybord"}, 'did you mean "keyboard"'),
        ({"unit": object()}, "unit cannot be a object"),
        ({"unit": "a\0b"}, "null byte"),
        ({"unit": "a" * 3_000_000}, "too long"),
        ({"unit=word": 1}, "not the name of a flag"),
        ({"format": "csv"}, "no keyword format"),
        ({"help": True}, "no keyword help"),
        ({"output": "gs://bucket/folder"}, "local folder"),
    ],
)
def test_wrong_keywords(flags, message):
    with pytest.raises(editbeam.UsageError, match=message):
        editbeam.score(PAIR, **flags)


def test_a_failure_has_the_message_of_the_command():
    with pytest.raises(editbeam.Error, match="^[^\n]*bad row") as caught:
        editbeam.score(left=[None], right=["a"], max_errors=0, quiet=True)
    assert type(caught.value) is editbeam.Error
    assert not str(caught.value).startswith("editbeam")


def test_a_threshold_keeps_the_figures():
    with pytest.raises(editbeam.ThresholdError, match="above 0.1") as caught:
        editbeam.evaluate(["a b"], ["a c"], fail_above=0.1, report="page.html")
    assert column(pickle.loads(pickle.dumps(caught.value)).summary, "value") == [0.5]
    assert Path("page.html").read_text().startswith("<!doctype html>")


def test_notes_are_shown_unless_quiet(capsys):
    flags = {"costs": {"insert": 0}}
    editbeam.score(PAIR, **flags)
    assert capsys.readouterr().err.count("editbeam: note: ") == 1
    editbeam.score(PAIR, **flags, quiet=True)
    assert capsys.readouterr().err == ""


def test_run_takes_any_command():
    assert "--max-distance" in editbeam.run("score", help=True)
    assert "rules:" in editbeam.run("costs learn", input=pd.read_csv("examples/ocr.csv"))


def test_a_missing_binary(monkeypatch):
    monkeypatch.setenv("EDITBEAM_BINARY", "nowhere")
    with pytest.raises(editbeam.Error, match="nowhere is not a program"):
        editbeam.score(PAIR)
