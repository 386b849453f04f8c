"""Each function gives the rows of its command, in the kind of table that it was given."""

import functools

import pytest
from conftest import KINDS, command, load, records

import editbeam

every_kind = pytest.mark.parametrize("kind", KINDS)
printed = functools.cache(lambda line: command(*line.split()))


def check(result, kind, line):
    assert type(result) is KINDS[kind]
    assert records(result) == printed(line) != []


@every_kind
def test_score(kind):
    result = editbeam.score(load("examples/ocr.csv", kind), costs="ocr", max_distance=3, edits=True, keep="truth=right")
    check(result, kind, "score --input examples/ocr.csv --costs ocr --max-distance 3 --edits --keep truth=right")


@every_kind
def test_score_against(kind):
    result = editbeam.score(load("examples/eval/said.csv", kind), against=load("examples/eval/small.csv", kind), unit="word")
    check(result, kind, "score --input examples/eval/said.csv --against examples/eval/small.csv --unit word")


@every_kind
def test_evaluate(kind):
    said, small, large = (load(f"examples/eval/{name}.csv", kind) for name in ("said", "small", "large"))
    result = editbeam.evaluate(said, {"a": small, "b": large}, metric="wer", group_by="place", clean=["punctuation", "spaces"])
    systems = "--hypothesis a=examples/eval/small.csv --hypothesis b=examples/eval/large.csv"
    check(result, kind, f"eval --reference examples/eval/said.csv {systems} --group-by place --clean punctuation,spaces")


@every_kind
def test_join(kind):
    result = editbeam.join(load("examples/customers.csv", kind), text_column="name", min_similarity=0.85, keep=["name", "city"])
    check(result, kind, "join --input examples/customers.csv --text-column name --min-similarity 0.85 --keep name,city")


def test_join_has_the_order_of_the_command():
    with open("words.csv", "w") as file:
        file.write("id,text\n" + "".join(f"{(n * 37) % 101},x{n * 7:b}\n" for n in range(101)))
    words = load("words.csv", "pandas")
    check(editbeam.join(words, max_distance=2), "pandas", "join --input words.csv --max-distance 2")
    check(
        editbeam.join(words, words, max_distance=3, best=3),
        "pandas",
        "join --input words.csv --against words.csv --max-distance 3 --best 3",
    )


@every_kind
def test_search(kind):
    result = editbeam.search(load("examples/customers.csv", kind), ["Okafor", "Josef"], text_column="name", max_distance=2)
    check(result, kind, "search --input examples/customers.csv --pattern Okafor --pattern Josef --text-column name --max-distance 2")


@every_kind
def test_repair(kind):
    result = editbeam.repair(load("examples/broken-json.csv", kind), as_="json")
    check(result, kind, "repair --input examples/broken-json.csv --as json")
