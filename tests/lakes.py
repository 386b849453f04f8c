"""Writes tables with other tools, and prints the rows that those tools read back.

Usage: lakes.py FOLDER. The output is a JSON object with the rows of each input in FOLDER.
"""

import datetime
import decimal
import json
import random
import sys
from pathlib import Path
from typing import Any

import duckdb
import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
from deltalake import DeltaTable, QueryBuilder, write_deltalake

Rows = list[dict[str, Any]]
DAYS = ["mon", "a b/c=d%20é", None]


def pairs(ids: range, **more: Any) -> Any:
    return pa.table({"id": [str(i) for i in ids], "left": ["maple"] * len(ids), "right": ["mapel"] * len(ids), **more})


def delta(path: Path, seed: int) -> Rows:
    """Gives a table a random history. Odd seeds lose the commits before their checkpoint."""
    rng = random.Random(seed)
    partitions = [None, ["day"], ["_shard", "day"]][seed % 3]
    for step in range(8):
        ids = range(10 * step, 10 * step + 10)
        table = pairs(ids, day=pa.array([rng.choice(DAYS) for _ in ids], pa.string()), _shard=[str(i % 2) for i in ids], n=list(ids))
        if step > 5:
            table = table.append_column("late", pa.array(["x"] * 10))
        write_deltalake(path, table, mode="overwrite" if step == 2 else "append", partition_by=partitions, schema_mode="merge")
        t = DeltaTable(path)
        match rng.randrange(3):
            case 0:
                t.delete(f"n % 4 = {rng.randrange(4)}")
            case 1:
                t.update(updates={"n": "n + 1000"}, predicate=f"n % 3 = {rng.randrange(3)}")
            case 2:
                t.optimize.compact()
        if seed > 0 and step == 5:
            t.create_checkpoint()
            for commit in (path / "_delta_log").glob("*.json") if seed % 2 else []:
                if int(commit.stem) < t.version():
                    commit.unlink()
    query = QueryBuilder().register("t", DeltaTable(path)).execute("select id, day, _shard, n, late from t")
    return list(pa.table(query.read_all()).to_pylist())


def united(path: Path) -> Rows:
    columns: dict[str, tuple[Any, Any]] = {
        "ints": (pa.array([-1], pa.int8()), pa.array([2**40])),
        "floats": (pa.array([3]), pa.array([0.5], pa.float32())),
        "texts": (pa.array([7]), pa.array(["x"])),
        "flags": (pa.array([True]), pa.array([5])),
        "money": (pa.array([-2]), pa.array([decimal.Decimal("-1.25")])),
        "nulls": (pa.array([None]), pa.array([["a", None]])),
        "lists": (pa.array([[1, 2]], pa.list_(pa.field("item", pa.int32(), nullable=False))), pa.array([[None, 2**40]])),
        "times": (pa.array([datetime.date(2020, 1, 2)]), pa.array([datetime.datetime(2021, 3, 4, 5, 6, 7)], pa.timestamp("ms"))),
    }
    for i, city in enumerate(["S%C3%A3o%20Paulo", "__HIVE_DEFAULT_PARTITION__"]):
        (path / f"city={city}").mkdir(parents=True)
        table = pairs(range(i, i + 1), **{name: both[i] for name, both in columns.items()}, **{f"only{i}": [i]})
        pq.write_table(table, path / f"city={city}/part.parquet")
    files = f"read_parquet('{path}/*/*.parquet', union_by_name = true, hive_partitioning = true)"
    query = f'select * exclude ("left", "right") from {files}'
    cursor = duckdb.execute(query)
    return [dict(zip([c[0] for c in cursor.description], row, strict=True)) for row in cursor.fetchall()]


def arrow(path: Path, stream: bool, codec: str | None) -> Rows:
    table = pairs(
        range(3),
        small=pa.array([-1, None, 3], pa.int16()),
        view=pa.array(["a text of more than twelve bytes", None, ""], pa.string_view()),
        category=pa.array(["x", None, "x"]).dictionary_encode(),
        nested=pa.array([[{"a": [1, None], "b": True}, None], None, []]),
        seconds=pa.array([datetime.datetime(2021, 3, 4, 5, 6, 7), None, None], pa.timestamp("s")),
        money=pa.array([decimal.Decimal("-1.25"), None, None]),
        nothing=pa.array([None] * 3),
    )
    with (pa.ipc.new_stream if stream else pa.ipc.new_file)(path, table.schema, options=pa.ipc.IpcWriteOptions(compression=codec)) as w:
        w.write_table(table, max_chunksize=2)
    return list(table.drop_columns(["left", "right"]).to_pylist())


def workbook(path: Path) -> Rows:
    book = openpyxl.Workbook()
    sheet = book.active
    body = [[7, "a", "b", 0.25], [], [8, "a", "b", datetime.date(2020, 1, 2)], [9, "a"], [10, "a", "b", 'x\n"y"']]
    for row in [["Scans"], [], ["ID", "Left", "Right", "shown"], *body]:
        sheet.append(row)
    sheet["A4"].number_format, sheet["D4"].number_format = "000", "0%"
    book.save(path)
    return [{"id": "007", "shown": "25%"}, {"id": "8", "shown": "2020-01-02"}, {"id": "9", "shown": ""}, {"id": "10", "shown": 'x\n"y"'}]


def main() -> None:
    folder = Path(sys.argv[1])
    expected = {f"delta{seed}": delta(folder / f"delta{seed}", seed) for seed in range(6)}
    expected["united"] = united(folder / "united")
    expected["a.xlsx"] = workbook(folder / "a.xlsx")
    for name, stream, codec in [("a.feather", False, "lz4"), ("a.arrow", False, None), ("stream", True, "zstd")]:
        expected[name] = arrow(folder / name, stream, codec)
    json.dump(expected, sys.stdout, default=lambda v: float(v) if isinstance(v, decimal.Decimal) else v.isoformat())


if __name__ == "__main__":
    main()
