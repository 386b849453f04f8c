"""The types of arguments and results, for editors and type checkers. None of them needs pandas or Polars."""

import os
from collections.abc import Mapping, Sequence
from typing import Any, Protocol, TypeAlias, TypeVar


class _Frame(Protocol):
    """A pandas or Polars frame, or an Arrow table. Series have no columns."""

    def __arrow_c_stream__(self, requested_schema: Any = None) -> Any: ...

    def __getitem__(self, column: Any, /) -> Any: ...

    @property
    def columns(self) -> Any: ...


FrameT = TypeVar("FrameT", bound=_Frame)

Path: TypeAlias = str | os.PathLike[str]

# A frame, a series, an array, a list, a dict of columns or a path. Those libraries share no type.
Data: TypeAlias = Any

# The name of a preset, a path, the keys of a cost file, or a frame with the columns from, to and cost.
Costs: TypeAlias = Path | Mapping[str, Any] | _Frame

Words: TypeAlias = str | Sequence[str]
