"""Samples that are zero, under cosine distance.

The solver refuses them, because they have no direction. scikit-learn gives them the distance 1 from everything, and its
pipelines produce them, as for an empty document. So the estimator does the same, with a warning.
"""

import warnings
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import _convert

Value = TypeVar("Value")

#: The rows that are not zero; None if all are not.
Kept = NDArray[np.bool_] | None


def without(X: Any, weights: Any, call: Callable[[Any, Any], Value]) -> tuple[Value, Kept]:
    """The result of `call(X, weights)`, on the other rows if some are zero."""
    try:
        return call(X, weights), None
    except ValueError as error:
        if not hasattr(error, "_zero_row") or _convert.is_dask(X):
            raise
    kept = np.asarray((X != 0).sum(axis=1)).ravel() > 0
    warnings.warn(
        f"{np.sum(~kept)} of {len(kept)} samples are zero, first in row {np.argmin(kept)}; they have no direction, so "
        "they get the distance 1 from every centre, and the label 0 unless that makes them outliers",
        stacklevel=3,
    )
    return call(X[kept], None if weights is None else np.asarray(weights)[kept]), kept


def restored(values: Any, kept: Kept, fill: int) -> Any:
    """`values` with `fill` in the rows that were left out."""
    if kept is None:
        return values
    whole = np.full((len(kept), *values.shape[1:]), fill, values.dtype)
    whole[kept] = values
    return whole


def cost(weights: Any, kept: Kept) -> float:
    """The cost of the rows that were left out."""
    if kept is None:
        return 0.0
    return float(np.sum(~kept if weights is None else np.asarray(weights)[~kept]))
