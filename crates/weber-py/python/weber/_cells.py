"""The cells of one column of any library, in the form that the native module takes."""

import datetime
import decimal
import math
import numbers
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Cell: TypeAlias = float | str | None
#: An array of numbers, with NaN for an empty cell; or a list of cells of any kind.
Cells: TypeAlias = NDArray[np.float64] | list[Cell]

#: Integers of this size or more may have no exact float, so they are treated as identifiers and kept as text.
_EXACT = 2**53


def head(column: Any, rows: int) -> Any:
    """The first `rows` values of a column."""
    return column.iloc[:rows] if hasattr(column, "iloc") else column[:rows]


def values(column: Any) -> list[Any]:
    """A column's values as plain Python objects."""
    if isinstance(column, np.ndarray) and column.dtype.kind in "mM":
        # `tolist` would give nanoseconds as whole numbers.
        column = column.astype(f"{column.dtype.kind}8[us]")
    for method in ("to_pylist", "to_list", "tolist"):
        if hasattr(column, method):
            return list(getattr(column, method)())
    return list(column)


def cells(column: Any) -> Cells:
    """A column's cells. Numbers are not copied if they are already contiguous floats."""
    if isinstance(column, range):
        column = np.arange(column.start, column.stop, column.step)
    kind = numeric_kind(column)
    if kind is not None:
        array = _floats(column)
        if kind == "f" or not (np.abs(array) >= _EXACT).any():
            return array
    return [value if type(value) is str else cell(value) for value in values(column)]


def cell(value: Any) -> Cell:
    """What a file would hold for `value`."""
    if value is None or isinstance(value, float):
        return None if value is None or math.isnan(value) else float(value)
    if isinstance(value, str | bool | np.bool_ | np.timedelta64):
        return str(value)
    if isinstance(value, decimal.Decimal) and value.is_nan():
        return None
    if isinstance(value, numbers.Real | decimal.Decimal):
        number: Any = value
        return str(value) if abs(number) >= _EXACT else float(value)
    if value is np.ma.masked or type(value).__name__ in ("NAType", "NaTType"):
        return None
    if isinstance(value, bytes | bytearray | memoryview):
        data = bytes(value)
        # Well-known binary starts with its byte order, and databases write it in hexadecimal.
        return data.hex() if data[:1] in (b"\0", b"\1") else data.decode(errors="replace")
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    return str(value)


def numeric_kind(column: Any) -> str | None:
    """NumPy's letter for the column's type, if it holds only real numbers. Booleans are not numbers."""
    dtype = getattr(column, "dtype", None)
    if hasattr(dtype, "kind"):
        kind: str = column.dtype.kind
        return kind if kind in "iuf" else None
    if hasattr(dtype, "is_float"):
        return "f" if column.dtype.is_float() else "i" if column.dtype.is_integer() else None
    if hasattr(column, "to_pylist"):
        from pyarrow import types

        return "f" if types.is_floating(column.type) else "i" if types.is_integer(column.type) else None
    return None


def _floats(column: Any) -> NDArray[np.float64]:
    if hasattr(column, "iloc"):
        is_plain = isinstance(column.dtype, np.dtype)
        column = column.to_numpy() if is_plain else column.to_numpy(np.float64, na_value=np.nan)
    elif isinstance(column, np.ma.MaskedArray):
        column = np.ma.filled(column.astype(np.float64), np.nan)
    elif hasattr(column, "to_pylist"):
        column = column.to_numpy(zero_copy_only=False)
    elif hasattr(column, "cast"):
        column = column.cast(float).to_numpy()
    return np.require(np.asarray(column), np.float64, ["A", "C"]).view(np.float64)
