"""Turns keywords into flags. Which flags exist is left to the command, so that a new one needs no change here."""

import csv
import io
import json
import math
import numbers
import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import pyarrow as pa

from . import _tables
from ._errors import UsageError


def arguments(keywords: Mapping[str, Any], scratch: Path) -> list[str]:
    """Returns the flags for some keywords. A table among the values is written to scratch."""
    # As one word, --flag=value can be taken for nothing else, whatever the value starts with.
    return [
        f"--{name.rstrip('_').replace('_', '-')}={word}"
        for name, value in keywords.items()
        if value is not None
        for word in _words(_checked(name), value, scratch)
    ]


def _checked(name: str) -> str:
    if not name.replace("-", "_").isidentifier():
        raise UsageError(f"{name!r} is not the name of a flag")
    return name


def _words(name: str, value: Any, scratch: Path) -> Iterator[str]:
    """Yields a value for each time that the flag is given."""
    if (table := _table(name, value)) is not None:
        yield _tables.write(table, scratch / name)
    elif name == "costs" and isinstance(value, Mapping):
        (scratch / name).write_text(json.dumps(_plain(value), indent=1))
        yield str(scratch / name)
    elif isinstance(value, Mapping):
        yield from (f"{key}={_word(name, item)}" if name != "keep" else _csv_field(f"{key}={item}") for key, item in value.items())
    elif _tables.is_list(value):
        yield from (_csv_field(_word(name, item)) if name == "keep" else _word(name, item) for item in _tables.items(value))
    else:
        yield _word(name, value)


def _table(name: str, value: Any) -> pa.Table | None:
    """Returns a value that stands in for a file of rows, or else None."""
    if name == "replace" and isinstance(value, Mapping):
        return _tables.to_arrow({"from": list(value), "to": list(value.values())}, name)
    if name == "patterns" and isinstance(value, Mapping):
        return _tables.to_arrow({"id": list(value), "pattern": list(value.values())}, name)
    if name == "patterns" and _tables.is_list(value):
        return _tables.to_arrow({"id": range(1, len(value) + 1), "pattern": value}, name)  # numbered as --pattern is
    return _tables.to_arrow(value, name) if _tables.is_frame(value) else None


def _word(name: str, value: Any) -> str:
    if hasattr(value, "item") and getattr(value, "ndim", None) == 0:  # a scalar of NumPy
        value = value.item()
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str | bytes | os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, numbers.Number):
        return str(value)
    raise UsageError(f"{name} cannot be a {type(value).__name__}; give a text, a number, a Boolean or a path")


def _csv_field(text: str) -> str:
    """Quotes an item of a flag that splits its value at commas."""
    line = io.StringIO()
    csv.writer(line).writerow([text])
    return line.getvalue().removesuffix("\r\n")


def _plain(value: Any) -> Any:
    """Returns a part of a cost table as JSON can hold it. The command judges whether it makes sense."""
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if _tables.is_list(value):
        return [_plain(item) for item in _tables.items(value)]
    if hasattr(value, "item"):
        value = value.item()
    if value is None or isinstance(value, int) or (isinstance(value, float) and math.isfinite(value)):
        return value
    return _word("a cost", value)  # infinity is "inf"
