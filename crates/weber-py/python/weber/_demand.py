"""The demand of a call, from a file, a data frame, an array or a Dask collection."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from . import _convert, _documents, _frames, _native, _terms
from ._reading import Reading
from ._table import Table

if TYPE_CHECKING:
    from ._dask import Blocks


@dataclass(frozen=True)
class Demand:
    #: All the points; or, if there are `blocks`, a placeholder with the same columns.
    dataset: _native.Dataset
    blocks: "Blocks | None" = None
    #: The warnings from reading.
    warnings: Sequence[str] = field(default=())
    #: Whether `dataset` is a placeholder because the points come from a table of costs or a network.
    is_placeholder: bool = False
    #: Whether points and sites may be named by ids, which a table of costs or a network knows.
    has_ids: bool = False

    @classmethod
    def in_memory(cls, dataset: _native.Dataset, *warnings: str) -> Self:
        return cls(dataset, None, [*warnings, *dataset.warnings])


@dataclass(frozen=True)
class Features:
    """An array whose columns are all coordinates, with the names by which centres are matched to them."""

    array: Any
    names: Sequence[str] | None
    #: Whether the array may be read in place, because no result that refers to it outlives the call.
    borrow: bool = False


def for_costs(points: Any, costs: Any, options: Mapping[str, Any], lookups: _native.Lookups | None) -> Demand:
    """Demand whose distances are in a table, or on a network whose nodes have ids."""
    if _convert.is_dask(points):
        raise ValueError("a table of costs needs the points in memory")
    if points is None:
        _refuse_sum_by(options)
    if points is None and isinstance(costs, np.ndarray):
        count = costs.shape[1 if options.get("cost_rows") == "sites" else 0]
        table = Table("costs", ["row"], [np.arange(count, dtype=np.float64)], count)
        reading, weights = Reading.of(options)
        return _from_table(table, reading.with_flags({"for-costs": ""}), weights)
    if points is not None:
        return load(_terms.with_ids(points), options, {"for-costs": ""}, lookups)
    if options.get("weights") is not None and options["weights"] is not False:
        raise ValueError("weights need the points too, so that they can be joined to the costs by id")
    return Demand(_native.Dataset(np.zeros((1, 1)), None, None, False), is_placeholder=True)


def load(
    points: Any,
    options: Mapping[str, Any],
    flags: Mapping[str, str] | None = None,
    lookups: _native.Lookups | None = None,
) -> Demand:
    if points is None:
        raise ValueError("the points are None; give points, costs, or roads whose nodes have ids")
    reading, weights = Reading.of(options)
    if not _convert.is_dask(points):
        reading = reading.with_flags({**(flags or {}), **({"keep-rows": ""} if _terms.names_columns(options) else {})})
    if _convert.is_path(points):
        flags = {flag: str(value) for flag, value in (options.get("read") or {}).items()}
        return Demand.in_memory(replace(reading.with_flags(flags), lookups=lookups).read(points, weights))
    if options.get("read"):
        raise ValueError("read= applies only when the points are a file")
    if _convert.is_dask(points) and _convert.is_frame(points):
        from ._dask import of_frame

        return Demand(*of_frame(points, reading, weights))
    # The key of a lookup may be in the index.
    frame = points if lookups is None else _terms.with_ids(points)
    table = None if isinstance(points, Features) else _frames.table(frame, "data frame")
    if table is not None:
        return _from_table(table, replace(reading, lookups=lookups), weights)
    if _documents.is_geojson(points):
        return Demand.in_memory(replace(reading, lookups=lookups).read(_documents.geojson(points, "points"), weights))
    _refuse_sum_by(options)
    if options.get("columns") is not None or reading.flags.keys() - {
        "unweighted",
        "skip-invalid",
        "for-cosine",
        "for-costs",
        "keep-rows",
    }:
        raise ValueError("an array has no named columns; choose its columns by indexing, and give weights as an array")
    features = points if isinstance(points, Features) else Features(points, None)
    return _from_array(features, reading, weights, _convert.threads(options.get("threads")))


def _refuse_sum_by(options: Mapping[str, Any]) -> None:
    if options.get("sum_by") is not None:
        raise ValueError("sum_by= names columns, so the points must be a file or a data frame")


def _from_table(table: Table, reading: Reading, weights: Any) -> Demand:
    warnings = []
    if table.geometry is not None and not table.geometry.locates_rows() and table.names and not reading.chooses(table):
        warnings = [f"{table.name}: the geometry has lines or is empty, so the columns give the coordinates"]
        table = replace(table, geometry=None)
    return Demand.in_memory(reading.read_table(table, weights), *warnings)


def _from_array(points: Features, reading: Reading, weights: Any, threads: int | None) -> Demand:
    geographic = bool(reading.geographic)
    if _convert.is_dask(points.array):
        from ._dask import of_array

        blocks, warnings = of_array(points.array, reading, weights)
        return Demand(
            _native.Dataset(np.zeros((1, blocks.points.shape[1])), None, points.names, geographic), blocks, warnings
        )
    if reading.skips_invalid and _convert.is_sparse(points.array):
        raise ValueError("skip_invalid needs dense points; choose the rows of a sparse matrix by indexing")
    if reading.skips_invalid:
        return Demand.in_memory(reading.read_array(_convert.matrix(points.array, "points"), weights))
    array = _convert.points(points.array, borrow=points.borrow)
    return Demand(_native.Dataset(array, _convert.weights(weights), points.names, geographic, threads))
