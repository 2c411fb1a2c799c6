"""A data frame from any library, in the form that the native reader takes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

from . import _cells
from ._geometry import Geometry, Shapes


@dataclass(frozen=True)
class Table:
    """Named columns, which stay in their library's form until the reader asks for one."""

    #: Its name in messages.
    name: str
    names: Sequence[str]
    columns: Sequence[Any]
    rows: int
    geometry: Geometry | None = None
    #: Whether a geometry without a reference system is in degrees. With None, its values decide.
    degrees: bool | None = None
    #: The levels of the index, which the reader numbers after the columns. It decides whether they hold ids.
    index_names: Sequence[str] = ()
    index: Sequence[Any] = ()

    @property
    def has_spherical_edges(self) -> bool:
        return self.geometry is not None and self.geometry.is_spherical

    def cells(self, index: int, rows: int) -> _cells.Cells:
        column = self.columns[index] if index < len(self.columns) else self.index[index - len(self.columns)]
        return _cells.cells(_cells.head(column, rows))

    def shapes(self) -> tuple[Shapes, str | None] | None:
        return None if self.geometry is None else (self.geometry.shapes(self.rows), self.geometry.system)

    def with_column(self, name: str, column: Any) -> Self:
        return replace(self, names=[*self.names, name], columns=[*self.columns, column])

    def unused_name(self, name: str) -> str:
        """`name`, with underscores appended until the reader cannot confuse it with an existing column."""
        taken = {"".join(other.lower().split()) for other in self.names}
        while name in taken:
            name += "_"
        return name
