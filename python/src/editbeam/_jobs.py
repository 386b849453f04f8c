"""score, join, search and repair, and run for every other command."""

import os
from collections.abc import Mapping
from typing import Any, Literal, overload

import pyarrow as pa
import pyarrow.compute as pc

from . import _tables
from ._corpus import Corpus, pair_up
from ._errors import UsageError
from ._job import Job, bad_rows, warn_of
from ._types import Costs, Data, FrameT, Path, Words


@overload
def score(
    data: FrameT, *, costs: Costs | None = None, max_distance: float | None = None, edits: bool | None = None, **flags: Any
) -> FrameT: ...
@overload
def score(
    data: Data = None,
    *,
    left: Data = None,
    right: Data = None,
    costs: Costs | None = None,
    max_distance: float | None = None,
    edits: bool | None = None,
    **flags: Any,
) -> Any: ...
def score(data: Data = None, *, left: Data = None, right: Data = None, against: Data = None, **flags: Any) -> Any:
    """Finds the edit distance of each pair.

    The pairs are one of:
      data            the columns left and right, or those that left_column and right_column name
      left, right     two lists or series of one length, paired by position
      data, against   two corpora with a column text, paired by id

    The result has a row for each pair, in order: id, status, distance, similarity, the sizes, edits if they
    are asked for, and error. A pandas result has the index of its input, so frame["d"] = result["distance"] is right.

    Other keywords are the flags of `editbeam score`, such as costs, max_distance, min_similarity, unit, ignore_case,
    edits, keep and as_.
    """
    if (left is None) != (right is None) or (data is None) == (left is None) or (data is None and against is not None):
        raise UsageError("score takes either data, or both left and right; columns of data are named by left_column and right_column")
    with Job("score", flags) as job:
        pairs = job.corpus(data, "data") if data is not None else _pairs(job, left, right)
        if against is None:
            result, aligned = job.row_for_row(pairs), True
        else:
            other = job.corpus(against, "against", "against_")
            pair_up(pairs, other)
            job.run(input=pairs.write(job.scratch), against=other.write(job.scratch))
            result = job.table()
            aligned = pairs.lines_up(result)  # it is not if there are rows that only against has
            result = pairs.relabel(result)
    warn_of(bad_rows(result), pairs.kind)
    return _indexed(result, pairs) if aligned else _tables.from_arrow(result, pairs.kind)


def _pairs(job: Job, left: Data, right: Data) -> Corpus:
    if isinstance(left, str) or isinstance(right, str):
        raise UsageError('left and right are lists or series, even for one pair: left=["kitten"], right=["sitting"]')
    if _tables.library(left) == _tables.library(right) == "pandas" and len(left) == len(right) and not left.index.equals(right.index):
        raise UsageError("left and right are paired by position, but their indexes differ; score(left, against=right) pairs by index")
    pairs = job.corpus({"left": left, "right": right}, "data")
    pairs.kind = _tables.library(left) or _tables.library(right)
    if pairs.kind == "pandas":
        pairs.index = (left if _tables.library(left) else right).index
    return pairs


def _indexed(result: pa.Table, corpus: Corpus) -> Any:
    frame = _tables.from_arrow(result, corpus.kind)
    if corpus.index is not None:
        # pandas cannot merge or group by a name that is both a level and a column.
        frame.index = corpus.index.set_names([None if name in result.column_names else name for name in corpus.index.names])
    return frame


@overload
def repair(data: FrameT, *, as_: str | None = None, text_column: str | None = None, **flags: Any) -> FrameT: ...
@overload
def repair(data: Data, *, as_: str | None = None, text_column: str | None = None, **flags: Any) -> Any: ...
def repair(data: Data, **flags: Any) -> Any:
    """Mends the brackets, tags or JSON of each document, at the least cost.

    data is a list of documents, or has them in the column text, or in the one that text_column names. The result
    has a row for each, in order, with repaired, distance and edits. A pandas result has the index of its input.

    Other keywords are the flags of `editbeam repair`, such as as_="json", grammar, costs and max_distance.
    """
    with Job("repair", flags) as job:
        documents = job.corpus(data, "data")
        result = job.row_for_row(documents)
    warn_of(bad_rows(result), documents.kind)
    return _indexed(result, documents)


@overload
def search(data: FrameT, pattern: Words | None = None, *, max_distance: float | None = None, **flags: Any) -> FrameT: ...
@overload
def search(data: Data, pattern: Words | None = None, *, max_distance: float | None = None, **flags: Any) -> Any: ...
def search(data: Data, pattern: Words | None = None, **flags: Any) -> Any:
    """Finds every approximate occurrence of some patterns.

    data is a list of documents, or has them in the column text, or in the one that text_column names. pattern is one
    text or a few. For many, give patterns: a list, a dict by id, a frame with the columns id and pattern, or a path.
    The result has a row for each match: id, pattern_id, start, end, distance and match.

    Other keywords are the flags of `editbeam search`. It needs max_distance or min_similarity.
    """
    with Job("search", flags) as job:
        documents = job.corpus(data, "data")
        job.run(input=documents.write(job.scratch), pattern=pattern)
        result, bad = job.table(), job.extra("error_files")
    warn_of(bad and documents.relabel(bad), documents.kind)
    return _tables.from_arrow(documents.relabel(result), documents.kind)


@overload
def join(data: FrameT, against: Data = None, *, clusters: Literal[True], **flags: Any) -> tuple[FrameT, FrameT]: ...
@overload
def join(
    data: FrameT,
    against: Data = None,
    *,
    clusters: Literal[False] = False,
    text_column: str | None = None,
    max_distance: float | None = None,
    min_similarity: float | None = None,
    best: int | None = None,
    **flags: Any,
) -> FrameT: ...
@overload
def join(data: Data, against: Data = None, *, clusters: bool = False, **flags: Any) -> Any: ...
def join(data: Data, against: Data = None, *, clusters: bool = False, **flags: Any) -> Any:
    """Finds every pair of rows that are near each other: within data, or between data and against.

    Each is a list of texts, or has them in the column text, or in the one that text_column names. The result has
    left_id, right_id, distance and similarity. With clusters=True it is a tuple: those pairs, and each row's cluster.

    Other keywords are the flags of `editbeam join`, such as max_distance, min_similarity, best, block_column and keep.
    """
    with Job("join", flags) as job:
        left = job.corpus(data, "data")
        right = left if against is None else job.corpus(against, "against", "against_")
        job.run(input=left.write(job.scratch), against=None if right is left else right.write(job.scratch), clusters=clusters or None)
        pairs, groups, bad = job.table(), job.extra("cluster_files"), job.extra("error_files")
    warn_of(left.relabel(bad) if bad and right is left else bad, left.kind)
    pairs = right.relabel(left.relabel(_sorted(pairs, left, right, job.keywords), "left_id"), "right_id")
    if groups is None:
        return _tables.from_arrow(pairs, left.kind)
    aligned = left.lines_up(groups)  # it is not if there are bad rows, which are in no cluster
    for column in {"id", "cluster_id", "duplicate_of"}.intersection(groups.column_names):
        groups = left.relabel(groups, column)
    return _tables.from_arrow(pairs, left.kind), _indexed(groups, left) if aligned else _tables.from_arrow(groups, left.kind)


def _sorted(pairs: pa.Table, left: Corpus, right: Corpus, keywords: Mapping[str, Any]) -> pa.Table:
    """Puts pairs in the order in which the command prints them. The rows of files have no known position, and go by id."""
    keys = {}
    for column, corpus in ("left_id", left), ("right_id", right):
        positions = corpus.positions(pairs[column])
        keys[column] = pairs[column] if positions is None else positions
    order = [("left_id", "ascending"), ("right_id", "ascending")]
    if "best" in keywords:
        rank = str(keywords.get("rank", "distance")).lower()
        keys[rank] = pairs[rank]
        order.insert(1, (rank, "ascending" if rank == "distance" else "descending"))
    return pairs.take(pc.sort_indices(pa.table(keys), order))


def run(command: str, /, *operands: Path, **flags: Any) -> str:
    """Runs any command, and returns what it prints. Nothing is read back, so a result may be of any size.

        editbeam.run("score", input="gs://lake/pairs", output="gs://lake/scored", skip_existing=True)
        editbeam.run("costs learn", input=frame, output="learned.yaml")

    Keywords are flags, and a frame may stand for a file. operands are the arguments that follow no flag.
    """
    with Job(command, flags) as job:
        return job.execute(*(os.fspath(operand) for operand in operands))
