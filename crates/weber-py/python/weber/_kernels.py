"""The native kernels on one block of points. Dask's workers run these, and so does the estimator."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from . import _convert, _native
from ._convert import Floats, Labels


def _shard(points: Any, weights: Floats | None, distance: str, threads: int | None) -> _native.Shard:
    return _native.Shard(_convert.points(points, borrow=True), weights, distance, threads)


def answer(points: Any, weights: Any, distance: str, request: bytes, partition: int) -> bytes:
    """One block's reply to the solver."""
    if points.shape[0] == 0:
        return b""
    try:
        return _shard(points, _convert.weights(weights), distance, 1).answer(request)
    except ValueError as error:
        raise ValueError(f"partition {partition}: {error}") from None


def nearest(points: Any, centers: Floats, distance: str, threads: int | None) -> tuple[Labels, Floats]:
    """Each point's nearest centre, or its centre under a rule in `distance`, and its distance from it."""
    if points.shape[0] == 0:
        return np.empty(0, np.int32), np.empty(0)
    shard = _shard(points, None, distance, threads)
    return _convert.assignment(shard.assign(_convert.matrix(centers, "centres"), threads))


def table(points: Any, centers: Floats, distance: str, threads: int | None) -> Floats:
    """The distance of each point from each centre."""
    if points.shape[0] == 0:
        return np.empty((0, len(centers)))
    shard = _shard(points, None, distance, threads)
    distances = shard.distances(points.shape[0], _convert.matrix(centers, "centres"), threads)
    return np.frombuffer(distances, np.float64).reshape(-1, len(centers))


def weighted_sum(
    points: Any, weights: Any, centers: Floats, distance: str, within: float | None, threads: int | None
) -> float:
    """The total weighted distance to the nearest centre or, given `within`, the weight within that distance."""
    if points.shape[0] == 0:
        return 0.0
    weights = _convert.weights(weights)
    shard = _shard(points, weights, distance, threads)
    distances = _convert.assignment(shard.assign(_convert.matrix(centers, "centres"), threads))[1]
    terms = distances if within is None else (distances <= within) & (distances < np.inf)
    return float(np.sum(terms if weights is None else terms * weights))


def loads_within(points: Any, weights: Any, solutions: Sequence[tuple[Floats, str]], within: float) -> list[Floats]:
    """For each set of centres and its rule, the weight that each serves from at most `within` away."""
    weights = np.ones(len(points)) if weights is None else _convert.weights(weights)

    def loads(centers: Floats, rule: str) -> Floats:
        labels, distances = nearest(points, centers, rule, 1)
        near = np.where((labels >= 0) & (distances <= within), weights, 0)
        return np.bincount(labels.clip(0), near, len(centers)).astype(np.float64)

    return [loads(*solution) for solution in solutions]
