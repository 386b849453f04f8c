"""Converts between the caller's data and Arrow. pandas and Polars are used only if the caller has imported them."""

import os
import sys
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from ._errors import UsageError

# What pyarrow raises for values that make no column.
_UNCONVERTIBLE = (pa.ArrowException, TypeError, ValueError, OverflowError)

# The command decodes a row group at a time, and divides a file among its cores at their borders most cheaply.
_GROUP_ROWS = 1 << 17


def _is(value: Any, module: str, *classes: str) -> bool:
    library = sys.modules.get(module)
    return library is not None and isinstance(value, tuple(getattr(library, name) for name in classes))


def library(data: Any) -> str | None:
    """Returns "pandas" or "polars" for their frames and series."""
    if _is(data, "pandas", "DataFrame", "Series"):
        return "pandas"
    return "polars" if _is(data, "polars", "DataFrame", "LazyFrame", "Series") else None


def is_list(value: Any) -> bool:
    """Tells whether a value is a row of items in memory: a list, a tuple, a series or an array."""
    return (
        isinstance(value, list | tuple | range | pa.Array | pa.ChunkedArray)
        or _is(value, "polars", "Series")
        or getattr(value, "ndim", None) == 1
    )


def items(values: Any) -> list[Any]:
    return values.to_pylist() if isinstance(values, pa.Array | pa.ChunkedArray) else list(values)


def is_frame(value: Any) -> bool:
    """Tells whether a value is a table, of any library that can give it as Arrow."""
    return not is_list(value) and (library(value) is not None or hasattr(value, "__arrow_c_stream__"))


def paths(data: Any) -> list[str] | None:
    """Returns the paths that data is, or None if it is rows. In a list, a str is a text, and only a Path is a path."""
    if isinstance(data, str | os.PathLike):
        return [os.fspath(data)]
    if isinstance(data, list | tuple) and data and all(isinstance(item, os.PathLike) for item in data):
        return [os.fspath(item) for item in data]
    return None


def _column(values: Any, label: str) -> pa.Array | pa.ChunkedArray:
    if not is_list(values):
        raise UsageError(f"{label} must be a list, a series or an array, and is a {type(values).__name__}")
    try:
        if library(values) == "polars":
            values = values.to_arrow()
        elif not isinstance(values, pa.Array | pa.ChunkedArray):
            values = pa.array(values, from_pandas=True)  # which takes NaN for a missing value
    except _UNCONVERTIBLE as error:
        raise UsageError(f"{label} does not hold values of one type: {error.args[0] if len(error.args) == 2 else error}") from None
    # A column without a single value has a type by accident: null in a list, and float in pandas.
    if values.null_count == len(values) and (pa.types.is_null(values.type) or pa.types.is_floating(values.type)):
        return pa.nulls(len(values), pa.string())
    return values


def _columns(data: Any, label: str) -> list[tuple[Any, Any]]:
    """Returns the name and the values of each column. The named levels of a pandas index are columns too."""
    if library(data) == "pandas":
        levels = [name for name in data.index.names if name is not None and name not in data.columns]
        return [*data.items(), *((name, data.index.get_level_values(name)) for name in levels)]
    if library(data) == "polars":
        return [(series.name, series) for series in data.lazy().collect().get_columns()]
    if is_frame(data):
        table = pa.table(data)
        return list(zip(table.column_names, table.columns, strict=True))
    if isinstance(data, Mapping):
        return list(data.items())
    raise UsageError(f"{label} must be a frame, an Arrow table, a list or a path, and is a {type(data).__name__}")


def to_arrow(data: Any, label: str, used: Callable[[str], bool] = lambda name: True) -> pa.Table:
    """Converts a frame or a dict of columns. label names it in messages.

    Columns that are not used stay behind, whatever they hold. Their names still cross, over nulls, so that the
    command can list them when a column is misspelt.
    """
    columns = _columns(data, label)
    names = [str(name) for name, _ in columns]
    arrays = [
        _column(values, f'the column "{name}" of {label}') if used(name) or not is_list(values) else pa.nulls(len(values))
        for name, (_, values) in zip(names, columns, strict=True)
    ]
    if len({len(array) for array in arrays}) > 1:
        lengths = ", ".join(f"{name} has {len(array):,}" for name, array in zip(names, arrays, strict=True))
        raise UsageError(f"the columns of {label} differ in length: {lengths}")
    return pa.table(arrays, names=names)


def from_arrow(table: pa.Table, kind: str | None) -> Any:
    """Converts a result for the library that kind names."""
    if kind == "pandas":
        return table.to_pandas()
    return sys.modules["polars"].from_arrow(table, rechunk=False) if kind == "polars" else table


def _is_plain(kind: pa.DataType) -> bool:
    return kind in (pa.string(), pa.large_string(), pa.bool_())


def write(table: pa.Table, path: Path) -> str:
    """Writes a table for the command. It is read once and at once, so nothing is spent on making it small."""
    # A column that cannot hold nulls is quicker to write and to read.
    fields = [
        field.with_nullable(column.null_count > 0 or not _is_plain(field.type))
        for field, column in zip(table.schema, table.columns, strict=True)
    ]
    table = pa.Table.from_arrays(table.columns, schema=pa.schema(fields))
    try:
        pq.write_table(
            table, path, row_group_size=_GROUP_ROWS, compression="none", use_dictionary=False, write_statistics=False, store_schema=False
        )
    except pa.ArrowNotImplementedError as error:
        raise UsageError(f"a column of {path.name} has a type that cannot be used: {error}") from None
    return str(path)


def _only_status(part: pq.ParquetFile) -> str | None:
    """Returns the status of a part's rows, if its statistics show that they all have the same."""
    if pa.field("status", pa.string(), nullable=False) not in list(part.schema_arrow):
        return None
    column = [leaf.path for leaf in part.schema].index("status")
    ranges = [part.metadata.row_group(group).column(column).statistics for group in range(part.num_row_groups)]
    ends = {end for known in ranges for end in ((known.min, known.max) if known and known.has_min_max else (None,))}
    return ends.pop() if len(ends) == 1 else None


def read(folder: Path, files: list[dict[str, Any]], without: str | None = None) -> pa.Table:
    """Reads the parts that a manifest lists, perhaps without one column."""

    def read_part(file: dict[str, Any]) -> pa.Table:
        with pq.ParquetFile(folder / file["name"], memory_map=True) as part:
            names = [name for name in part.schema_arrow.names if name != without]
            # Spelling out a million statuses takes longer than reading all the numbers, and they are often the same.
            if (status := _only_status(part)) is None:
                return part.read(names)
            rest = part.read([name for name in names if name != "status"])
            return rest.add_column(names.index("status"), part.schema_arrow.field("status"), pa.repeat(status, len(rest)))

    with ThreadPoolExecutor(pa.cpu_count()) as pool:
        return pa.concat_tables(pool.map(read_part, files)).replace_schema_metadata()
