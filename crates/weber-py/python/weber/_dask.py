"""Sends the solver's requests to the partitions of a Dask collection. Dask schedules; the native module computes."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import count
from typing import Any, TypeAlias

import dask
import dask.array as da
import numpy as np

from . import _convert, _kernels, _native, _partitions
from ._convert import Floats, Labels
from ._reading import Reading

Labeller: TypeAlias = Callable[[Any], tuple[Labels, Floats]]

#: The number of replies that one task merges.
_FAN_IN = 16

#: The maximum number of skipped rows that a warning lists.
_LISTED = 20


def of_array(points: Any, reading: Reading, weights: Any) -> tuple["Blocks", list[str]]:
    """The blocks of a Dask array, and the warning about skipped rows if there are any."""
    blocks = Blocks.of_array(points, weights)
    if not reading.skips_invalid:
        return blocks, []
    width, has_weights = blocks.points.shape[1], blocks.weights is not None
    both = blocks.points
    if has_weights:
        chunks = (both.chunks[0], (width + 1,))
        both = da.map_blocks(_append_weights, both, blocks.weights[:, np.newaxis], chunks=chunks, meta=np.empty((0, 0)))
    both = both.map_blocks(_partitions.mask_invalid, reading, has_weights, meta=np.empty((0, 0)))
    blocks = Blocks(both[:, :width], both[:, width] if has_weights else None, has_skipped_rows=True)
    return blocks, blocks.skipped()


def of_frame(frame: Any, reading: Reading, weights: Any) -> tuple[_native.Dataset, "Blocks", list[str]]:
    """The dataset of a Dask frame's first rows, the frame's blocks, and the warnings."""
    plan, sample = _partitions.Plan.of(frame, reading)
    # Points and weights share one array, because Dask may partition two selections from one frame differently.
    numbers = frame[plan.labels].map_partitions(plan.frame, meta=plan.frame(frame._meta))
    array, width = numbers.to_dask_array(), len(sample.columns)
    points = array[:, :width]
    if plan.width > width:
        weights = array[:, width]
    elif weights is not None:
        points, weights = _by_position(points, weights)
    blocks = Blocks(points, weights, frame, plan, reading.skips_invalid)
    warnings = [warning for warning in sample.warnings if "without a usable" not in warning]
    return sample, blocks, warnings + (blocks.skipped() if reading.skips_invalid else [])


@dataclass(frozen=True)
class Blocks:
    """Points in blocks of whole rows, and their weights in matching blocks."""

    points: Any
    weights: Any
    #: The data frame that the points came from, if any, and how it is read.
    frame: Any = None
    plan: _partitions.Plan | None = None
    #: Whether rows of NaN mark skipped rows.
    has_skipped_rows: bool = False

    @classmethod
    def of_array(cls, points: Any, weights: Any) -> "Blocks":
        points = _array(points, "points")
        if points.ndim not in (1, 2):
            raise ValueError(f"the points have shape {points.shape}; give one row for each")
        points = points if points.ndim == 2 else points[:, np.newaxis]
        if points.numblocks[1] > 1:
            points = points.rechunk({1: -1})
        return cls(*_by_position(points, weights))

    def ask(self, distance: str, request: bytes) -> bytes:
        """Makes one pass. The workers merge the replies, in a tree that depends only on the number of blocks."""
        shared = dask.delayed(request, traverse=False)
        answer, merge = dask.delayed(_kernels.answer, pure=False), dask.delayed(_native.merge, pure=False)
        replies = [answer(*pair, distance, shared, index) for index, pair in enumerate(self._pairs)]
        while True:
            replies = [merge(replies[start : start + _FAN_IN]) for start in range(0, len(replies), _FAN_IN)]
            if len(replies) == 1:
                reply: bytes = replies[0].compute()
                return reply

    def nearest(self, centers: Floats, distance: str) -> tuple[Any, Any]:
        """Lazy labels and distances: series for a frame, else arrays."""
        parts = [(0, "facility", np.int32), (1, "distance", np.float64)]
        label = partial(_label, centers=centers, distance=distance, has_skipped_rows=self.has_skipped_rows)
        if self.plan is not None:
            used = self.frame[self.plan.labels]
            labels, distances = (
                used.map_partitions(_series, self.plan, label, part, name, meta=(name, dtype))
                for part, name, dtype in parts
            )
        else:
            labels, distances = (
                self.points.map_blocks(_part, label, part, drop_axis=1, meta=np.empty(0, dtype))
                for part, _, dtype in parts
            )
        return labels, distances

    def rows(self, centers: Floats, distance: str, columns: Sequence[str]) -> Any:
        """A lazy frame of the input's rows, each with its facility and its distance."""
        import dask.dataframe as dd

        frame, plan = self.frame, self.plan
        if plan is None:
            frame = dd.from_dask_array(self.points, columns=list(columns))
            plan = _partitions.Plan(Reading([], {}, None), list(columns), True, len(columns))
        label = partial(_label, centers=centers, distance=distance, has_skipped_rows=self.has_skipped_rows)
        return frame.map_partitions(_labelled, plan, label, meta=_labelled(frame._meta, plan, label))

    def loads_within(self, solutions: Sequence[tuple[Floats, str]], within: float) -> list[list[float]]:
        """For each set of centres and its rule, the load of each from at most `within` away. It takes one pass."""
        loads = dask.delayed(_kernels.loads_within, pure=False)
        parts = dask.compute(*(loads(*pair, solutions, within) for pair in self._pairs))
        return [np.sum(each, axis=0).tolist() for each in zip(*parts, strict=True)]

    def skipped(self) -> list[str]:
        """The warning that lists the skipped rows, if there are any. It takes one pass."""
        find = dask.delayed(_skipped_rows, pure=False)
        found = dask.compute(*map(find, self.points.to_delayed(optimize_graph=False).ravel()))
        starts = np.cumsum([0, *(rows for rows, _, _ in found)])
        total = sum(skipped for _, skipped, _ in found)
        rows = [str(start + row + 1) for start, (_, _, first) in zip(starts, found, strict=False) for row in first]
        listed = ", ".join(rows[:_LISTED]) + (f" and {total - _LISTED} more" if total > _LISTED else "")
        return [f"left out {total} of {starts[-1]} rows without a usable position or weight: rows {listed}"][:total]

    def table(self, centers: Floats, distance: str) -> Any:
        """The lazy distance of each point from each centre."""
        chunks = (self.points.chunks[0], (len(centers),))
        return self.points.map_blocks(_kernels.table, centers, distance, 1, chunks=chunks, meta=np.empty((0, 0)))

    def weighted_sum(self, centers: Floats, distance: str, within: float | None = None) -> float:
        """The total weighted distance to the nearest centre or, given `within`, the weight within that distance."""
        weighted_sum = dask.delayed(_kernels.weighted_sum, pure=False)
        return math.fsum(dask.compute(*(weighted_sum(*pair, centers, distance, within, 1) for pair in self._pairs)))

    @cached_property
    def _pairs(self) -> list[tuple[Any, Any]]:
        # Without graph optimisation, points and weights share the tasks that load them.
        points = self.points.to_delayed(optimize_graph=False).ravel()
        weights = [None] * len(points) if self.weights is None else self.weights.to_delayed(optimize_graph=False)
        pairs = list(zip(points, weights, strict=True))
        return (
            [tuple(dask.delayed(_drop_skipped, nout=2, pure=False)(*pair)) for pair in pairs]
            if self.has_skipped_rows
            else pairs
        )


def _array(collection: Any, what: str) -> Any:
    if isinstance(collection, da.Array):
        return collection
    if hasattr(collection, "to_dask_array"):
        return collection.to_dask_array()
    raise ValueError(f"the {what} are a {type(collection).__name__}; give a Dask array or data frame")


def _by_position(points: Any, weights: Any) -> tuple[Any, Any]:
    """The points, and the weights in the same blocks. They are matched by position, not by index."""
    if weights is None or weights is False:
        return points, None
    is_series = _convert.is_dask(weights) and not isinstance(weights, da.Array)
    weights = _array(weights, "weights") if _convert.is_dask(weights) else da.from_array(_convert.weights(weights))
    if weights.ndim != 1:
        raise ValueError(f"the weights have shape {weights.shape}; give one number for each point")
    unknown = [math.isnan(array.shape[0]) for array in (points, weights)]
    if all(unknown) and weights.numblocks[0] == points.numblocks[0] and not is_series:
        return points, weights
    points, weights = (
        array.copy().compute_chunk_sizes() if is_unknown else array
        for array, is_unknown in zip((points, weights), unknown, strict=True)
    )
    if len(weights) != len(points):
        raise ValueError(f"the list of weights has {len(weights)} entries, where {len(points)} are needed")
    return points, weights.rechunk((points.chunks[0],))


def _append_weights(points: Any, weights: Any) -> Floats:
    return np.hstack([points, weights])


def _skipped_rows(points: Floats) -> tuple[int, int, list[int]]:
    """The number of rows, the number of skipped rows, and the indices of the first few skipped rows."""
    rows = np.flatnonzero(np.isnan(points[:, 0]))
    return len(points), len(rows), rows[:_LISTED].tolist()


def _drop_skipped(points: Floats, weights: Any) -> tuple[Floats, Any]:
    is_used = ~np.isnan(points[:, 0])
    return points[is_used], None if weights is None else weights[is_used]


def _label(points: Any, centers: Floats, distance: str, has_skipped_rows: bool) -> tuple[Labels, Floats]:
    """Each point's nearest centre and its distance. Any columns after the coordinates are ignored."""
    points = points[:, : centers.shape[1]]
    if not has_skipped_rows:
        return _kernels.nearest(points, centers, distance, 1)
    is_used = ~np.isnan(points[:, 0])
    labels, distances = np.full(len(points), -1, np.int32), np.full(len(points), np.nan)
    labels[is_used], distances[is_used] = _kernels.nearest(points[is_used], centers, distance, 1)
    return labels, distances


def _part(points: Any, label: Labeller, part: int) -> Any:
    return label(points)[part]


def _series(partition: Any, plan: _partitions.Plan, label: Labeller, part: int, name: str) -> Any:
    import pandas as pd

    return pd.Series(label(plan.numbers(partition))[part], index=partition.index, name=name)


def _labelled(partition: Any, plan: _partitions.Plan, label: Labeller) -> Any:
    import pandas as pd

    labels, distances = label(plan.numbers(partition))
    taken = {str(name).strip().lower() for name in partition.columns}
    added = {"facility": pd.arrays.IntegerArray(labels, labels < 0), "distance": distances}
    free = {name: next(it for n in count(1) if (it := f"{name}_{n}".removesuffix("_1")) not in taken) for name in added}
    return partition.assign(**{free[name]: values for name, values in added.items()})
