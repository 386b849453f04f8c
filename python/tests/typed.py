"""For mypy, which fails if a result has another type than the data. Nothing runs this."""

from typing import Any, assert_type

import polars as pl

import editbeam


def results(frame: pl.DataFrame) -> None:
    assert_type(editbeam.score(frame, costs={"insert": 2}, max_distance=3, unit="word"), pl.DataFrame)
    assert_type(editbeam.evaluate(frame, {"a": frame}, metric="cer"), pl.DataFrame)
    assert_type(editbeam.evaluate(frame, frame, rows=True), tuple[pl.DataFrame, pl.DataFrame])
    assert_type(editbeam.join(frame, min_similarity=0.9), pl.DataFrame)
    assert_type(editbeam.join(frame, max_distance=1, clusters=True), tuple[pl.DataFrame, pl.DataFrame])
    assert_type(editbeam.search(frame, "text", max_distance=1), pl.DataFrame)
    assert_type(editbeam.repair(frame, as_="json"), pl.DataFrame)
    assert_type(editbeam.score("pairs.csv"), Any)
