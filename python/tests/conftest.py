"""The tests run against whichever editbeam is importable, and its binary."""

import io
import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.csv
import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    """Runs each test beside a copy of the examples, and fails it if it leaves a temporary file."""
    work, scratch = tmp_path / "work", tmp_path / "scratch"
    shutil.copytree(ROOT / "examples", work / "examples")
    scratch.mkdir()
    monkeypatch.chdir(work)
    monkeypatch.setenv("TMPDIR", str(scratch))
    monkeypatch.setattr(tempfile, "tempdir", None)
    yield scratch
    assert os.listdir(scratch) == []


KINDS = {"pandas": pd.DataFrame, "polars": pl.DataFrame, "arrow": pa.Table, "path": pa.Table}


def load(path, kind):
    if kind == "path":
        return path
    return {"pandas": pd.read_csv, "polars": pl.read_csv, "arrow": pa.csv.read_csv}[kind](path)


def records(result):
    """Returns the rows of any kind of result, with None for what is missing."""
    table = pa.Table.from_pandas(result, preserve_index=False) if isinstance(result, pd.DataFrame) else pa.table(result)
    return table.to_pylist()


def column(result, name):
    return [row[name] for row in records(result)]


def command(*arguments):
    """Returns the rows that the command itself prints."""
    printed = subprocess.run(
        [sys.executable, "-m", "editbeam", *arguments, "--quiet"], check=True, stdout=subprocess.PIPE, text=True
    ).stdout
    return [json.loads(line) for line in io.StringIO(printed)]
