"""evaluate, and its report in a notebook."""

import html
import os
import pathlib
import sys
from collections.abc import Mapping
from typing import Any, Literal, overload

import pyarrow as pa
import pyarrow.compute as pc

from . import _process, _tables
from ._corpus import Corpus, pair_up, replace
from ._errors import ThresholdError, UsageError
from ._job import Job, bad_rows, warn_of
from ._types import Data, FrameT, Path

Metric = Literal["wer", "cer", "teds", "teds-structure", "nted"]

# A report has a style sheet for a whole page, so it gets a frame of its own. The sandbox allows no scripts.
_FRAME = '<iframe sandbox title="editbeam report" style="width:100%;height:640px;border:0;resize:vertical" srcdoc="{}"></iframe>'


@overload
def evaluate(reference: FrameT, hypothesis: Data = None, *, rows: Literal[True], **flags: Any) -> tuple[FrameT, FrameT]: ...
@overload
def evaluate(
    reference: FrameT,
    hypothesis: Data = None,
    *,
    rows: Literal[False] = False,
    report: bool | Path | None = None,
    metric: Metric | None = None,
    group_by: str | None = None,
    **flags: Any,
) -> FrameT: ...
@overload
def evaluate(reference: Data, hypothesis: Data = None, *, rows: bool = False, report: bool | Path | None = None, **flags: Any) -> Any: ...
def evaluate(reference: Data, hypothesis: Data = None, *, rows: bool = False, report: bool | Path | None = None, **flags: Any) -> Any:
    """Scores what some systems gave against the truth, by the metric wer, cer, teds, teds-structure or nted.

    hypothesis is the data of one system, or a dict of several by name. Texts are in the column text, and rows are
    paired by id; lists are paired by position. Without a hypothesis, reference holds both sides, as left and right.

    The result has a row for each system and group, with value, its 95% interval from low to high, and p_value against
    the first system. With rows=True it is a tuple: that summary, and the row of each pair.

    A notebook also shows the report, unless report=False or quiet=True. If report is a path, the page is saved there.

    Other keywords are the flags of `editbeam eval`, such as metric, group_by, ignore_case, clean, replace and fail_above.
    """
    with Job("eval", flags) as job:
        show = _process.in_notebook() and (report is True or (report is None and not job.quiet))
        save = None if report is None or isinstance(report, bool) else pathlib.Path(report)
        if not (show or save or rows or "output" in job.keywords):
            job.keywords.setdefault("edits", False)  # nobody will see them
        truth = job.corpus(reference, "reference")
        systems = _systems(job, hypothesis)
        pair_up(truth, *systems.values())
        names = {_spelling(name): name for name in systems}
        failure = None
        try:
            if systems:
                hypotheses = [f"{_spelling(name)}={_one_path(job, system)}" for name, system in systems.items()]
                job.run(reference=truth.write(job.scratch), hypothesis=hypotheses)
            else:
                job.run(input=truth.write(job.scratch))
                names = {str(job.scratch / truth.name): "hypothesis"}
        except ThresholdError as error:
            failure = error  # the results are whole, and show why
        summary = _renamed(job.table("summary_files"), names)
        pairs = bad = None
        if rows or pc.sum(summary["errors"]).as_py():
            pairs = truth.relabel(_renamed(job.table(), names))
            bad = bad_rows(pairs)
        if save:
            save.write_text(job.page(), "utf-8")
        if show:
            bundle = {"text/html": _FRAME.format(html.escape(job.page())), "text/plain": "<editbeam report>"}
            sys.modules["IPython"].display.display(bundle, raw=True)
    warn_of(bad, truth.kind)
    summary = _tables.from_arrow(summary, truth.kind)
    if failure:
        failure.summary = summary
        raise failure
    return (summary, _tables.from_arrow(pairs, truth.kind)) if rows else summary


def _systems(job: Job, hypothesis: Data) -> dict[str, Corpus]:
    """Returns the systems by name. One that is given without a name is called by its path, as by the command."""
    if hypothesis is None:
        return {}
    if not isinstance(hypothesis, Mapping):
        hypothesis = {path: path for path in _tables.paths(hypothesis) or []} or {"hypothesis": hypothesis}
    if not hypothesis:
        raise UsageError("the dict of hypotheses is empty")
    systems = {}
    for number, (name, data) in enumerate(hypothesis.items(), 1):
        # A corpus is written to a file of its name, so the caller's text cannot be that name.
        file = "hypothesis" if len(hypothesis) == 1 else f"hypothesis-{number}"
        if str(name) in systems or not str(name):
            raise UsageError(f"each system needs a name of its own, and {str(name)!r} is none")
        column = job.keywords.get("hypothesis_column", job.keywords.get("text_column"))
        systems[str(name)] = Corpus(data, file, job.keywords, column, job.keywords.get("id_column"))
    return systems


def _one_path(job: Job, system: Corpus) -> str:
    path, *more = system.write(job.scratch)
    if more:
        raise UsageError("a system has one path, which may be a folder or a glob")
    return path


def _spelling(name: str) -> str:
    """Returns a name that the command can read in NAME=PATH, with lookalikes for what it would take for part of a path."""
    name = name.replace("=", "\N{FULLWIDTH EQUALS SIGN}")
    folder = name[: name.rfind("/") + 1]
    return name.replace("/", "\N{DIVISION SLASH}") if "://" in name or os.path.exists(folder) else name


def _renamed(table: pa.Table, names: Mapping[str, str]) -> pa.Table:
    """Gives systems the names that the caller knows them by."""
    found = pc.index_in(table["system"], pa.array(list(names), pa.string()))
    return replace(table, "system", pc.coalesce(pa.array(list(names.values()), pa.string()).take(found), table["system"]))
