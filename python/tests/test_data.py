"""Data as people have it, and the ids that come back."""

import math
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from conftest import column, records

import editbeam

LEFT, RIGHT = ["kitten", "", "naïve 🙂"], ["sitting", "ab", "naive 🙂"]


@pytest.mark.parametrize(
    ("make", "kind"),
    [
        (list, pa.Table),
        (np.array, pa.Table),
        (lambda texts: pa.array(texts, pa.string_view()), pa.Table),
        (lambda texts: pd.Series(texts, dtype=object), pd.DataFrame),
        (lambda texts: pd.Series(texts, dtype="category"), pd.DataFrame),
        (pl.Series, pl.DataFrame),
        (lambda texts: pl.Series(texts, dtype=pl.Categorical), pl.DataFrame),
    ],
)
def test_left_and_right(make, kind):
    result = editbeam.score(left=make(LEFT), right=make(RIGHT))
    assert type(result) is kind
    assert (column(result, "id"), column(result, "distance")) == ([0, 1, 2], [3, 2, 1])


@pytest.mark.parametrize(
    "data",
    [
        {"Left ": LEFT, "RIGHT": RIGHT},
        [{"left": left, "right": right} for left, right in zip(LEFT, RIGHT, strict=True)],
        pl.LazyFrame({"left": LEFT, "right": RIGHT}),
        pa.record_batch({"left": LEFT, "right": RIGHT}),
        pd.DataFrame({"left": LEFT, "right": RIGHT, "unused": [object(), 1, "x"], 7: [1j, 2j, 3j]}),
        pd.DataFrame({"left": LEFT, "right": RIGHT}, index=[1, "a", 2.5]),
        pd.DataFrame({"left": LEFT, "right": RIGHT}, index=[[1, 1, 2], ["a", "b", "a"]]),
    ],
)
def test_other_tables(data):
    assert column(editbeam.score(data), "distance") == [3, 2, 1]


def test_columns_by_number_nested_and_kept():
    frame = pd.DataFrame({0: LEFT, "page": [{"text": text} for text in RIGHT], "a,b": [1, 2, 3]})
    result = editbeam.score(frame, left_column=0, right_column="page.text", keep=["a,b"])
    assert (column(result, "distance"), column(result, "a,b")) == ([3, 2, 1], [1, 2, 3])


def test_lists_of_tokens():
    assert column(editbeam.score(left=[["new york", "city"]], right=[["new", "york", "city"]]), "distance") == [2]


def test_in_a_list_only_a_path_object_is_a_path():
    Path("more.csv").write_text("id,left,right\nx,a,b\n")
    assert len(editbeam.score([Path("examples/ocr.csv"), Path("more.csv")])) == 9
    assert column(editbeam.repair(["more.csv"]), "repaired") == ["more.csv"]


def test_no_rows():
    assert editbeam.score(left=[], right=[]).shape == (0, 8)
    assert list(editbeam.join(pd.DataFrame({"text": []}), max_distance=1)) == ["left_id", "right_id", "distance", "similarity"]


def test_a_result_lines_up_with_a_filtered_frame():
    frame = pd.DataFrame({"left": LEFT, "right": RIGHT}, index=[30, 10, 10])
    result = editbeam.score(frame)
    frame["distance"] = result["distance"]
    assert (list(frame["distance"]), list(result["id"])) == ([3, 2, 1], [30, 10, 10])


def test_an_index_called_id_is_the_id():
    frame = pd.DataFrame({"id": list("xyz"), "left": LEFT, "right": RIGHT}).set_index("id")
    assert list(editbeam.score(frame).merge(frame, on="id")["right"]) == RIGHT


def test_many_parts_stay_in_order():
    lengths = np.arange(150_000) % 7
    result = editbeam.score(left=pa.array(["a" * n for n in range(7)]).take(lengths), right=pa.repeat("", len(lengths)), split_size="200kB")
    assert np.array_equal(result["distance"], lengths)


def test_a_join_gives_labels_and_positions():
    names = pd.Series(["anna", "bob", "anne", "bobb"], index=["d", "c", "b", "a"], name="name")
    pairs, clusters = editbeam.join(names, max_distance=1, clusters=True)
    assert list(zip(pairs["left_id"], pairs["right_id"], strict=True)) == [("d", "b"), ("c", "a")]
    assert clusters["cluster_id"].to_dict() == {"d": "d", "c": "c", "b": "d", "a": "c"}
    assert column(editbeam.join(names, ["x", "rob"], max_distance=1), "right_id") == [1]


def test_a_missing_value_is_a_bad_row(scratch):
    with pytest.warns(editbeam.BadRowsWarning, match="2 bad rows, such as data") as caught:
        result = editbeam.score(pd.DataFrame({"left": ["a", math.nan, None], "right": ["b", "c", "d"]}))
    assert list(result["status"]) == ["within", "error", "error"]
    assert list(caught[0].message.rows["id"]) == [1, 2]
    assert caught[0].filename == __file__
    assert str(scratch) not in result["error"][1]


@pytest.mark.parametrize("job", [editbeam.join, lambda data, **flags: editbeam.search(data, "abc", **flags)])
def test_bad_rows_that_have_no_place_in_the_result(job):
    with pytest.warns(editbeam.BadRowsWarning, match="1 bad row,") as caught:
        assert len(job(["abc", None, "abd"], max_distance=1)) > 0
    assert column(caught[0].message.rows, "id") == [1]


def test_lists_are_evaluated_by_position():
    summary, rows = editbeam.evaluate(["a b c d", "e f"], ["a b x d", "e"], rows=True)
    assert [(row["system"], row["value"]) for row in records(summary)] == [("hypothesis", pytest.approx(2 / 6))]
    assert (column(rows, "id"), column(rows, "value")) == ([0, 1], [0.25, 0.5])


def test_series_are_paired_by_index_and_with_a_list_by_position():
    said = pd.Series(["a b", "c d", "e f"], index=[5, 3, 9])
    assert column(editbeam.evaluate(said, {"shuffled": said[::-1], "short": said.iloc[:2]}), "missing") == [0, 1]
    assert column(editbeam.evaluate(said, list(said)), "value") == [0]
    assert editbeam.score(said, against=said[::-1])["distance"].to_dict() == {5: 0, 3: 0, 9: 0}


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
def test_systems_that_are_columns_of_the_reference(frame):
    calls = frame({"id": ["x", "y"], "place": ["in", "out"], "said": ["a b", "c"], "heard": ["a x", "c"]})
    summary = editbeam.evaluate(calls, {"mine": calls["heard"]}, text_column="said", group_by="place")
    assert column(summary, "value") == [0.5, 0, pytest.approx(1 / 3)]


def test_a_missing_id_names_no_temporary_file():
    assert column(editbeam.score({"id": ["x", None], "left": ["a", "b"], "right": ["a", "b"]}), "id") == ["x", "data:2"]


def test_one_frame_of_pairs_is_evaluated():
    frame = pl.DataFrame({"truth": ["abcd", None], "read": ["abxd", "a"]})
    with pytest.warns(editbeam.BadRowsWarning):
        summary = editbeam.evaluate(frame, left_column="truth", right_column="read", metric="cer")
    assert summary.select("system", "value", "errors").rows() == [("hypothesis", 0.25, 1)]


def test_systems_keep_any_name():
    names = ["lr=0.1", "examples/large", "org/model", "../up", "--help", "hf://m"]
    assert column(editbeam.evaluate(["a"], {name: ["a"] for name in names}), "system") == names
    assert column(editbeam.evaluate("examples/eval/said.csv", "examples/eval/small.csv"), "system") == ["examples/eval/small.csv"]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: editbeam.score(), "either data, or both left and right"),
        (lambda: editbeam.score(left="a", right="b"), "even for one pair"),
        (lambda: editbeam.score(left=["a"], right=["a", "b"]), "left has 1, right has 2"),
        (lambda: editbeam.score(left=pd.Series(["a"], [1]), right=pd.Series(["a"], [2])), "indexes differ"),
        (lambda: editbeam.score(left=["a", 1], right=["a", "b"]), 'the column "left" of data does not hold values of one type'),
        (lambda: editbeam.score(left=["\ud800"], right=["a"]), "surrogates"),
        (lambda: editbeam.score(42), "is a int"),
        (lambda: editbeam.score({"lfet": ["a"], "right": ["b"]}), '^data: no column "left".*"lfet"'),
        (lambda: editbeam.evaluate(["a"], ["a", "b"]), "reference has 1 and hypothesis has 2"),
        (lambda: editbeam.evaluate("examples/eval/said.csv", ["a"]), 'hypothesis has no column "id"'),
        (lambda: editbeam.evaluate(pd.DataFrame({"id": ["x"], "text": ["a"]}), pd.Series(["a"], [5])), 'hypothesis has no column "id"'),
        (lambda: editbeam.evaluate(["a"], {}), "empty"),
    ],
)
def test_wrong_data(call, message):
    with pytest.raises(editbeam.UsageError, match=message):
        call()


@pytest.mark.parametrize(("bound", "statuses"), [(3, ["within"] * 3), (2, ["beyond", "within", "within"]), (0, ["beyond"] * 3)])
def test_statuses_alike_and_mixed(bound, statuses):
    result = editbeam.score(left=LEFT, right=RIGHT, max_distance=bound)
    assert (result.column_names[:3], column(result, "status")) == (["id", "status", "distance"], statuses)
