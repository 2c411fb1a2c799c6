"""What the solver returns."""

from collections.abc import Iterable, Mapping, Sequence
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _convert, _native, _notebook, _partitioned, _terms
from ._convert import Floats, Path

if TYPE_CHECKING:
    from ._dask import Blocks

Distances: TypeAlias = float | Sequence[float] | None


def _columns(rows: list[dict[str, Any]], sites: list[tuple[int | None, str | None]] | None) -> dict[str, NDArray[Any]]:
    """The facilities' figures, as one array for each name."""
    columns = {key: np.array([row[key] for row in rows]) for key in rows[0] if key not in ("candidate", "capacity")}
    if "used" in columns:
        columns["capacity"] = np.array([row.get("capacity", np.inf) for row in rows])
    if sites is not None:
        columns["candidate"] = np.array([-1 if row is None else row for row, _ in sites])
    if sites is not None and any(site is not None for _, site in sites):
        columns["site"] = np.array([site for _, site in sites], object)
    return columns


class Result:
    """Facilities, their true cost, and the points that each serves. A notebook shows its report.

    Attributes
    ----------
    objective : float
        What was minimised: by default, the weighted sum of the distances from all points to their nearest centre.
    costs : dict
        The components of the total cost: `transport` and `opening`. With unit costs, unserved demand or a minimum
        share there are also `inbound`, `handling` and `unserved`.
    unserved : dict
        The number of `points` that no facility serves, and the `weight` that is left out.
    unit : str or None
        On roads, the unit of every distance: "min", "km", "mi", a layer's "m" or "ft", or "cost" if it is not known.
    centers : ndarray of shape (k, n)
        The facilities, the fixed ones first.
    columns : list of str
        The names of their coordinates. Longitude comes before latitude.
    crs : str or None
        Their reference system, if the points declared one.
    assignment, distances : ndarray of shape (m,)
        Each point's nearest centre, with a tie going to the lowest index, and its distance from it. They are lazy
        arrays or series if the points were a Dask array or data frame. A skipped row has -1 and NaN, and an
        unserved point has -1 and infinity. With unit costs or limits, a point's centre need not be its nearest.
    splits : list of tuple
        With `split`, the row, the facility and the fraction of each part of a row that is split.
    facilities : dict of str to ndarray of shape (k,)
        For each centre: `fixed`, `points`, `load`, `cost` (weight times distance), `mean_distance`, `max_distance`,
        `transport_cost`, `opening_cost`, `inbound_cost` and `handling_cost`. With candidates there are also `candidate`
        (its row, or -1) and `site` (its id), with load limits `used`, `capacity` and `shadow_price`, and with suppliers
        that have no weights `supplier` (its row).
    status : str
        Why the run stopped, such as "converged" or "time-limit".
    iterations : int
        The number of moves that the search tried, or of steps that a DC algorithm took.
    verdict : str
        Whether the centres are a local optimum: "local", "not-local" or "undecided".
    optimality : dict
        The verdict with its evidence, as in a result file.
    bound : dict or None
        The lower bound, if one was computed. No solution costs less than `lower`. `gap` is the fraction of `objective`
        that lies above it. `priced` is the bound that the prices (Lagrange multipliers) prove alone. With `gap=`,
        `prices` is an array with the price of each row. If the number of facilities was minimised, `least_k` is a
        lower bound on that number.
    baseline : dict or None
        With `baseline=`, as in a result file: its `objective`, `k`, `costs`, `mean_distance`, `max_distance` and
        `bands`, the `saving`, the names of the sites that are `kept`, `opened` and `closed`, and the weight that is
        `moved`. With only `init=`, it has the `objective` and `k` of the start, and the `saving`.
    warnings : list of str
        The warnings that the call raised.
    passes : int or None
        The number of passes that the call made over a Dask collection.
    """

    # Defaults for results that were pickled without these attributes.
    crs: str | None = None
    unit: str | None = None
    warnings: Sequence[str] = ()
    bound: dict[str, Any] | None = None
    baseline: dict[str, Any] | None = None
    splits: Sequence[tuple[int, int, float]] = ()
    unserved: Mapping[str, float] = MappingProxyType({"points": 0, "weight": 0.0})
    _within: Distances = None

    def __init__(
        self,
        run: _native.Run,
        index: int,
        found: dict[str, Any],
        blocks: "Blocks | None",
        distance: str,
        warnings: Sequence[str] = (),
        within: Distances = None,
    ) -> None:
        self.objective: float = found["objective"]
        shape = len(found["facilities"]), len(found["columns"])
        centers, better = run.centers(index)
        self.centers: Floats = np.frombuffer(centers, np.float64).reshape(shape)
        self.columns: list[str] = found["columns"]
        self.crs, self.unit, self.warnings = found["crs"], found["unit"], list(warnings)
        rows = [row | costs for row, costs in zip(found["facilities"], found["facility_costs"], strict=True)]
        self.facilities: dict[str, NDArray[Any]] = _columns(rows, found["sites"])
        self.costs: dict[str, float] = found["costs"]
        self.unserved = found["unserved"]
        self.splits, self._within = [(row, facility, part) for row, facility, part in found["splits"]], within or None
        self.status: str = found["status"]
        self.iterations: int = found["iterations"]
        self.optimality: dict[str, Any] = found["optimality"]
        if better is not None:
            count = self.optimality["better_centers"]
            self.optimality["better_centers"] = np.frombuffer(better, np.float64).reshape(count, shape[1]).tolist()
        self.verdict: str = self.optimality["verdict"]
        self.bound, prices = found["bound"], run.prices(index)
        if self.bound is not None and prices is not None:
            self.bound["prices"] = np.frombuffer(prices, np.float64)
        if self.bound is not None and found["least_k"] is not None:
            self.bound["least_k"] = found["least_k"]
        self.passes = run.passes
        self.assignment: Any
        self.distances: Any
        # How a partition assigns its own points.
        self._rule = distance if blocks is None else run.rule(index)
        if blocks is None:
            self.assignment, self.distances = _convert.assignment(run.assignment(index))
        else:
            self.assignment, self.distances = blocks.nearest(self.centers.copy(), self._rule)
        self._run: _native.Run | None = run
        self._index, self._blocks, self._distance = index, blocks, distance

    def share_within(self, distance: float) -> float:
        """The share of the weight, from 0 to 1, that is at most `distance` from its centre. On Dask it takes a pass."""
        if not _convert.real(distance, "the distance") >= 0:
            raise ValueError(f"the distance is {distance!r}; it must be 0 or more")
        if self._blocks is None:
            return self._native().share_within(self._index, distance)
        total = float(self.facilities["load"].sum()) + self.unserved["weight"]
        return min(1.0, self._blocks.weighted_sum(self.centers, self._rule, distance) / total)

    @property
    def bands(self) -> list[dict[str, float]]:
        """The `distance` and the `share` of the weight within it, for each distance of `within=`."""
        return [{"distance": it, "share": self.share_within(it)} for it in self._distances(None)]

    def summary(self, *, within: Distances = None) -> str:
        """The program's summary. `within` adds the share of the demand within each of these distances."""
        return self._report([self], self._index, within)

    def save(self, path: Path | None = None, *, within: Distances = None, sites: Path | None = None) -> None:
        """Write the format that the extension names: .json, .csv, .xlsx, .geojson, or a map as .svg or .html.

        `sites` is a CSV file with one row for each facility. On Dask, a `path` that ends in .csv or .parquet is a
        folder that gets a file for each partition.
        """
        self._save([self], self._index, within, None, path, sites)

    def __repr__(self) -> str:
        centers = np.array2string(self.centers, threshold=60, prefix=" " * 12)
        points = self.facilities["points"].sum() + self.unserved["points"]
        return (
            f"Result(\n    objective={self.objective:.10g}, status={self.status!r}, verdict={self.verdict!r},\n"
            f"    k={len(self.centers)}, points={points},\n    centers={centers},\n)"
        )

    def _repr_html_(self) -> str | None:
        return None if self._run is None else _notebook.frame(self._text("html"), "Weber report", 900)

    def _text(self, extension: str) -> str:
        return self._report([self], self._index, None, text=extension)

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_run": None, "_blocks": None}

    def _save(
        self,
        results: Sequence["Result"],
        index: int | None,
        within: Distances,
        target_share: float | None,
        path: Path | None,
        sites: Path | None,
    ) -> None:
        if path is None and sites is None:
            raise TypeError("save() needs a path, or sites=")
        if self._blocks is not None and path is not None and _partitioned.takes(path):
            first = self._distances(within)[:1]
            shares = (
                it for it in results if first and target_share is not None and it.share_within(*first) >= target_share
            )
            shown = next(shares, results[-1])
            _partitioned.save(self._blocks.rows(shown.centers, shown._rule, self.columns), path)
            path = None
        if path is not None or sites is not None:
            self._report(results, index, within, target_share, path, sites)

    def _report(
        self,
        results: Sequence["Result"],
        index: int | None,
        within: Distances,
        target_share: float | None = None,
        path: Path | None = None,
        sites: Path | None = None,
        text: str | None = None,
    ) -> str:
        run, loads, distances = self._native(), None, self._distances(within)
        if self._blocks is not None:
            solutions = [(result.centers, result._rule) for result in results]
            loads = [self._blocks.loads_within(solutions, distance) for distance in distances]
        asked = {"within": distances, "loads_within": loads, "target_share": target_share, "path": path, "sites": sites}
        return run.report({"solution": index, "warnings": self.warnings, "text": text, **asked})

    def _distances(self, within: Distances) -> list[float]:
        """The service distances of `within`, or else those of the call."""
        return _terms.distances(self._within if within is None else within)

    def _native(self) -> _native.Run:
        if self._run is None:
            raise ValueError(
                "a pickled result does not hold the points; call weber.check(points, result) to get a result that does"
            )
        return self._run


class Sweep(list[Result]):
    """The results of `sweep`, in order of k.

    In `summary` and `save`, `target_share` with `within` finds the smallest k that serves that share of the demand
    (from 0 to 1) within that distance. Files of data hold that k, or else the last. The summary and the report lead
    with that k, or else with the cheapest.
    """

    def __init__(self, results: Iterable[Result] = ()) -> None:
        super().__init__(results)

    @property
    def cheapest(self) -> Result:
        """The result with the least objective. A tie goes to the smallest k."""
        least = min(result.objective for result in self)
        return next(result for result in self if result.objective <= least * (1 + 1e-12))

    def summary(self, *, within: Distances = None, target_share: float | None = None) -> str:
        """The program's summary, with a row for each k."""
        return self[0]._report(self, None, within, target_share)

    def save(
        self,
        path: Path | None = None,
        *,
        within: Distances = None,
        target_share: float | None = None,
        sites: Path | None = None,
    ) -> None:
        """Write the sweep to a file. The arguments are as in `Result.save`."""
        self[0]._save(self, None, within, target_share, path, sites)

    def __repr__(self) -> str:
        rows = "".join(f"    k={len(result.centers)}: objective={result.objective:.10g},\n" for result in self)
        return f"Sweep(\n{rows})"

    def _repr_html_(self) -> str | None:
        has_points = bool(self) and self[0]._run is not None
        return _notebook.frame(self._text("html"), "Weber report", 900) if has_points else None

    def _text(self, extension: str) -> str:
        return self[0]._report(self, None, None, text=extension)
