"""One input of a job, and the ids of its rows."""

import contextlib
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from . import _tables
from ._errors import UsageError


def _folded(name: str) -> str:
    """Returns a column's name as the command matches it, regardless of case and surrounding space."""
    return name.strip().casefold()


def _is_used(column: str, keywords: Mapping[str, Any]) -> bool:
    """Tells whether a job may read a column: by default, or because a keyword has its name, as in "a", "a.b" or "new=a,c"."""
    mention = re.compile(rf"(^|[,=])\s*{re.escape(_folded(column))}\s*($|[,.])")
    values: list[Any] = ["id", "left", "right", "text"]
    for name, value in keywords.items():
        if name == "keep" and isinstance(value, Mapping):
            values += value.values()
        else:
            values += _tables.items(value) if name == "keep" and _tables.is_list(value) else [value]
    return any(mention.search(str(value).casefold()) for value in values if isinstance(value, str | int))


class Corpus:
    """Either paths, or a table that is still to be written.

    name is what messages call it. A list becomes the column text_column. Rows without ids are numbered from 0 for the
    command, and relabel turns those numbers into what the caller knows the rows by.
    """

    def __init__(self, data: Any, name: str, keywords: Mapping[str, Any], text_column: Any = None, id_column: Any = None) -> None:
        self.name, self.kind, self.paths = name, _tables.library(data), _tables.paths(data)
        self.index: Any = data.index if self.kind == "pandas" else None
        self.id_column = "id" if id_column is None else str(id_column)
        self.table: pa.Table = None
        self.numbered = False
        if self.paths is not None:
            return
        may_lack_ids = id_column is None
        if isinstance(data, list | tuple) and data and all(isinstance(row, Mapping) for row in data):
            data = {key: [row.get(key) for row in data] for key in dict.fromkeys(key for row in data for key in row)}
        elif _tables.is_list(data):
            column, may_lack_ids = "text" if text_column is None else text_column, True
            data = data.to_frame(column) if self.kind == "pandas" else {column: data}
        self.table = _tables.to_arrow(data, name, lambda column: _is_used(column, keywords))
        if may_lack_ids and _folded(self.id_column) not in map(_folded, self.table.column_names):
            # The command's own ids would hold the temporary path, and an evaluation draws its intervals from the ids.
            self.table, self.numbered = self.table.append_column(self.id_column, pa.arange(0, len(self.table))), True

    def write(self, scratch: Path) -> list[str]:
        """Returns the paths to give the command."""
        return self.paths if self.paths is not None else [_tables.write(self.table, scratch / self.name)]

    def ids(self) -> pa.ChunkedArray | None:
        """Returns the column of ids, unless it is in a file or nested in another."""
        names = [] if self.paths is not None else [_folded(name) for name in self.table.column_names]
        return self.table.column(names.index(_folded(self.id_column))) if _folded(self.id_column) in names else None

    def labels(self) -> pa.Array:
        """Returns what the caller knows numbered rows by: the pandas index, or else those numbers."""
        if self.index is not None and self.index.nlevels == 1:
            with contextlib.suppress(pa.ArrowException):  # for labels of several types
                return pa.array(self.index)
        return self.table[self.id_column]

    def positions(self, ids: pa.ChunkedArray) -> pa.ChunkedArray | None:
        """Returns the rows that some ids of a result stand for, or None if that cannot be told."""
        own = self.ids()
        try:
            return None if own is None else ids.cast(pa.int64()) if self.numbered else pc.index_in(ids, own.cast(pa.string()))
        except pa.ArrowException:  # ids that Arrow cannot spell, or the two ids of a pair
            return None

    def lines_up(self, result: pa.Table) -> bool:
        """Tells whether a result has just the rows of this corpus, in order."""
        positions = self.positions(result["id"])
        return positions is not None and positions.cast(pa.int64()).equals(pa.chunked_array([pa.arange(0, len(self.table))]))

    def relabel(self, result: pa.Table, column: str = "id") -> pa.Table:
        """Puts labels in place of numbers, in a column of ids."""
        if not self.numbered or (positions := self.positions(result[column])) is None:
            return result
        return replace(result, column, self.labels().take(positions))


def replace(table: pa.Table, column: str, values: Any) -> pa.Table:
    return table.set_column(table.column_names.index(column), column, values)


def pair_up(first: Corpus, *others: Corpus) -> None:
    """Gives ids to corpora that are to be paired by id, and have none.

    As in pandas, series and frames of that library pair by their index. All else pairs by position.
    """

    def same_index(other: Corpus) -> bool:
        return first.index is None or other.index is None or first.index.equals(other.index)

    corpora = [first, *others]
    if all(corpus.numbered and corpus.index is not None for corpus in corpora) and not all(map(same_index, others)):
        for corpus in corpora:
            if corpus.index.nlevels > 1 or corpus.index.inferred_type.startswith("mixed"):
                raise UsageError(f'the indexes differ, and that of {corpus.name} cannot serve as ids; add a column "id"')
            corpus.table, corpus.numbered = replace(corpus.table, corpus.id_column, corpus.labels()), False
        return
    for other in others:
        if not first.numbered and not other.numbered:
            continue
        if not other.numbered or (ids := first.ids()) is None or not same_index(other):
            lacking, having = (other, first) if other.numbered else (first, other)
            raise UsageError(f'rows are paired by id, and {lacking.name} has no column "{lacking.id_column}" to match with {having.name}')
        if len(other.table) != len(ids):
            sizes = f"{first.name} has {len(ids):,} and {other.name} has {len(other.table):,}"
            raise UsageError(f"rows without ids are paired by position, but {sizes}")
        other.table = replace(other.table, other.id_column, ids)
