"""Converts arrays and numbers, in their many forms, to the form that the native module takes."""

import numbers
import os
import sys
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _cells

Floats: TypeAlias = NDArray[np.float64]
Labels: TypeAlias = NDArray[np.int32]
Path: TypeAlias = str | os.PathLike[str]
#: A file's path, or a name for messages and the file's contents.
Input: TypeAlias = Path | tuple[str, bytes]
#: Points for the native module: a matrix whose columns it copies, rows that it reads in place, or a sparse matrix.
Points: TypeAlias = Floats | dict[str, Any]

#: The solver reads float64 points by row from this dimension on, and by column below it.
_ROW_DIMENSION = 8


def is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def is_frame(value: object) -> bool:
    return hasattr(value, "columns") and hasattr(value, "dtypes")


def is_dask(value: object) -> bool:
    return hasattr(type(value), "__dask_graph__")


def is_sparse(value: object) -> bool:
    # Nothing can be a sparse matrix before SciPy is imported, which is slow.
    return "scipy.sparse" in sys.modules and bool(sys.modules["scipy.sparse"].issparse(value))


def floats(value: Any, what: str) -> Floats:
    """Aligned, contiguous float64, copied only if necessary. A missing value becomes NaN, and is checked later."""
    try:
        array = np.asarray(value)
        if array.dtype.kind not in "biufO":
            raise TypeError(f"their type is {array.dtype}")
        if array.dtype.kind == "O":
            array = _object_floats(array)
        array = np.require(array, np.float64, ["A", "F" if array.flags.f_contiguous else "C"])
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"the {what} are not an array of real numbers: {error}") from None
    if isinstance(value, np.ma.MaskedArray):
        array = np.where(np.ma.getmaskarray(value), np.nan, array)
    return array.view(np.float64)


def _object_floats(objects: NDArray[Any]) -> Floats:
    try:
        return objects.astype(np.float64)
    except TypeError:
        # NumPy converts None to NaN, but not pandas' missing values.
        known = [None if _cells.cell(value) is None else value for value in objects.flat]
        return np.array(known, np.float64).reshape(objects.shape)


def matrix(value: Any, what: str) -> Floats:
    """A matrix with a row for each point. A flat list holds points on a line."""
    array = floats(value, what)
    if array.ndim not in (1, 2):
        raise ValueError(f"the {what} have shape {array.shape}; give one row for each")
    return array if array.ndim == 2 else array[:, np.newaxis]


def points(value: Any, *, borrow: bool) -> Points:
    """The rows of an array or a sparse matrix. Single precision stays single.

    With `borrow`, the native module may read the caller's own array, and must be done with it when the call returns.
    """
    if is_sparse(value):
        return _sparse_rows(value)
    is_single = isinstance(value, np.ndarray) and value.dtype in (np.float32, np.float16) and value.ndim == 2
    array = value if is_single and not isinstance(value, np.ma.MaskedArray) else matrix(value, "points")
    if array.dtype == np.float64 and array.shape[1] < _ROW_DIMENSION:
        return array
    rows = np.require(array, np.promote_types(array.dtype, np.float32), ["A", "C", "E"])
    is_shared = not borrow and (np.may_share_memory(rows, value) if isinstance(value, np.ndarray) else rows is array)
    return {f"{rows.dtype}_rows": rows.copy() if is_shared else rows}


def _sparse_rows(value: Any) -> dict[str, Any]:
    if value.ndim != 2:
        raise ValueError(f"the points have shape {value.shape}; give one row for each")
    rows = value.tocsr()
    if not rows.has_canonical_format:
        rows = rows.copy()
        rows.sum_duplicates()
    return {
        "offsets": rows.indptr.astype(np.uint64),
        "axes": rows.indices[: rows.nnz].astype(np.uint32),
        "values": floats(rows.data[: rows.nnz], "points"),
        "dimension": rows.shape[1],
    }


def threads(value: object) -> int | None:
    """None and -1 both mean one thread for each core."""
    return None if value is None or (isinstance(value, numbers.Integral) and value == -1) else count(value, "threads")


def weights(value: Any) -> Floats | None:
    if value is None or value is False:
        return None
    array = floats(value, "weights")
    if array.ndim != 1:
        raise ValueError(f"the weights have shape {array.shape}; give one number for each point")
    return array


def count(value: object, what: str) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or not 0 <= int(value) < 2**64:
        raise ValueError(f"{what} is {value!r}; it must be a non-negative integer")
    return int(value)


def real(value: object, what: str) -> float:
    if not isinstance(value, numbers.Real):
        raise ValueError(f"{what} is {value!r}; it must be a number")
    return float(value)


def assignment(buffers: tuple[bytearray, bytearray]) -> tuple[Labels, Floats]:
    return np.frombuffer(buffers[0], np.int32), np.frombuffer(buffers[1], np.float64)
