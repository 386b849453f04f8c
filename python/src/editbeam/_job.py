"""One run of a job: its temporary folder, its flags, and the tables that it leaves."""

import functools
import json
import os
import tempfile
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Self

import pyarrow as pa
import pyarrow.compute as pc

from . import _flags, _process, _tables
from ._corpus import Corpus, replace
from ._errors import BadRowsWarning, UsageError

# Flags that a function which returns a table cannot honour, and what to do in their place.
_REFUSED = {
    "input": "give the data as the first argument",
    "format": "the result is a table, which its own library can write in any format",
    "log_format": "failures are exceptions, and editbeam.run takes every flag",
    "help": "print(editbeam.run({command!r}, help=True)) lists the flags",
}


class Job:
    """Use it in a with statement, whose end removes every temporary file."""

    def __init__(self, command: str, keywords: Mapping[str, Any]) -> None:
        self.command = command
        self.keywords = {name.replace("-", "_"): value for name, value in keywords.items() if value is not None}
        self.quiet = bool(self.keywords.get("quiet"))

    def __enter__(self) -> Self:
        self._temporary = tempfile.TemporaryDirectory(prefix="editbeam-")
        self.scratch = Path(self._temporary.name).absolute()
        return self

    def __exit__(self, *exception: object) -> None:
        self._temporary.cleanup()

    def corpus(self, data: Any, name: str, prefix: str = "") -> Corpus:
        """Returns an input, whose columns are named by the keywords that start with prefix, or else by the plain ones."""
        text, ids = (self.keywords.get(prefix + column, self.keywords.get(column)) for column in ("text_column", "id_column"))
        return Corpus(data, name, self.keywords, text, ids)

    def execute(self, *operands: str, **own: Any) -> str:
        """Runs the command with the caller's keywords and some of our own, and returns its standard output."""
        flags = _flags.arguments(self.keywords | own, self.scratch)
        remote = str(self.keywords.get("runner", "direct")).lower() != "direct"
        arguments = [*self.command.split(), *flags, *(["--", *operands] if operands else [])]
        return _process.execute(arguments, self.scratch, quiet=self.quiet, remote=remote)

    def run(self, **own: Any) -> None:
        """Runs the job into an output folder: the caller's, or else a temporary one."""
        for name, advice in _REFUSED.items():
            if name in self.keywords:
                raise UsageError(f"there is no keyword {name}: {advice.format(command=self.command)}")
        output = self.keywords.get("output", self.scratch / "results")
        if not isinstance(output, str | os.PathLike) or "://" in str(output):
            raise UsageError("output must be a local folder, since the result is read back; editbeam.run can write to a bucket")
        self.folder = Path(output)
        self.execute(**own, output=output)

    @functools.cached_property
    def manifest(self) -> Any:
        return json.loads((self.folder / "_SUCCESS").read_bytes())

    def extra(self, files: str) -> pa.Table | None:
        """Reads a table that not every result has."""
        return self.table(files) if self.manifest.get(files) else None

    def table(self, files: str = "files", without: str | None = None) -> pa.Table:
        """Reads the table whose parts the manifest lists under the key files."""
        table = _tables.read(self.folder, self.manifest[files], without)
        # A message names its file, and so does the id of a row whose own is missing.
        for name in {"error", "id", "left_id", "right_id", "cluster_id"}.intersection(table.column_names):
            column, hidden = table[name], f"{self.scratch}/"
            if column.type == pa.string() and column.null_count < len(column):
                if name == "error" or pc.any(pc.starts_with(column, hidden)).as_py():
                    table = replace(table, name, pc.replace_substring(column, hidden, ""))
        return table

    def row_for_row(self, corpus: Corpus) -> pa.Table:
        """Runs a job that gives one row for each of corpus, in order, and returns them with the caller's labels."""
        if not corpus.numbered or "output" in self.keywords:
            self.run(input=corpus.write(self.scratch))
            return corpus.relabel(self.table())
        # Spelling out numbers and reading them back takes a third of the time of short pairs. The order says as
        # much, so every row gets the same id, of the type that is cheapest to write.
        unnumbered = replace(corpus.table, corpus.id_column, pa.repeat(True, len(corpus.table)))
        self.run(input=_tables.write(unnumbered, self.scratch / corpus.name))
        return self.table(without="id").add_column(0, "id", corpus.labels())

    def page(self) -> str:
        """Returns the report on the output folder, as HTML."""
        page = _process.execute(["report", "--", str(self.folder)], self.scratch, quiet=True, remote=False)
        return page.replace(f"{self.scratch}/", "")


def bad_rows(result: pa.Table) -> pa.Table | None:
    """Returns the rows of a result that have the status error."""
    if result["error"].null_count == len(result):
        return None
    return result.select(["id", "error"]).filter(pc.equal(result["status"], "error"))


def warn_of(bad: pa.Table | None, kind: str | None) -> None:
    """Warns the caller of a public function of bad rows, if there are any."""
    if bad is not None and len(bad) > 0:
        warning = BadRowsWarning(f"{len(bad):,} bad {'row' if len(bad) == 1 else 'rows'}, such as {bad['error'][0]}")
        warning.rows = _tables.from_arrow(bad, kind)
        warnings.warn(warning, stacklevel=3)
