"""What the package raises and warns of."""

from typing import Any


class Error(Exception):
    """A job failed. The message is the command's own."""


class UsageError(Error):
    """A keyword, a column or the kind of data is wrong, so trying again will not help."""


class ThresholdError(Error):
    """An evaluation ran, and a system is past fail_above or fail_below. Its figures are in summary."""

    summary: Any = None


class BadRowsWarning(UserWarning):
    """A job finished, but could not use some rows. They are in rows, with the columns id and error."""

    rows: Any = None
