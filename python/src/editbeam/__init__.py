"""Exact weighted edit distances over data frames and files.

    >>> editbeam.score(left=["kitten"], right=["sitting"])["distance"].to_pylist()
    [3.0]

Each function runs one job of the editbeam command, and its keywords are that command's flags: max_distance=3 is
--max-distance 3, and as_="json" is --as json. print(editbeam.run("score", help=True)) lists them.

Data is a pandas or Polars frame or series, an Arrow table, a list or a path. The result is a frame of the same
library, and otherwise an Arrow table.
"""

from importlib import metadata

from ._errors import BadRowsWarning, Error, ThresholdError, UsageError
from ._evaluate import evaluate
from ._jobs import join, repair, run, score, search

__all__ = ["BadRowsWarning", "Error", "ThresholdError", "UsageError", "evaluate", "join", "repair", "run", "score", "search"]

try:
    __version__ = metadata.version("editbeam")
except metadata.PackageNotFoundError:  # imported straight from a clone
    __version__ = "0+unknown"

for _public in (BadRowsWarning, Error, ThresholdError, UsageError):
    _public.__module__ = __name__  # as a traceback shows it
