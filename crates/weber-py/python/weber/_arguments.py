"""Converts the options of a call to the inputs and settings that the native module takes."""

import json
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from . import _convert, _demand, _documents, _frames, _terms
from ._result import Result
from ._table import Table


def inputs(
    points: Any, demand: _demand.Demand, costs: Any, given: Any, options: Mapping[str, Any], any_k: bool
) -> dict[str, Any]:
    """Every input except the demand. `given` are the facilities to check or to start from."""
    gauge, model, unit = options.get("gauge"), options.get("model"), options.get("unit")
    by_id = demand.has_ids or demand.dataset.is_instance
    fixed, candidates, suppliers = options.get("fixed"), options.get("candidates"), options.get("suppliers")
    if any(options.get(name) is not None for name in ("places", "join")):
        # The key of a lookup may be in the index.
        fixed, given, suppliers = _terms.with_ids(fixed), _terms.with_ids(given), _terms.with_ids(suppliers)
        candidates = candidates if candidates is points else _terms.with_ids(candidates)
    baseline, assigned = options.get("baseline"), options.get("assigned")
    if any(options.get(name) is not None for name in ("places", "join", "assigned")):
        baseline = _terms.with_ids(baseline)
    if assigned is not None and (baseline is None or demand.is_placeholder):
        raise ValueError("assigned names a facility of the baseline for each point, so it needs points and baseline=")
    return {
        "baseline": _centers(baseline, "baseline", by_id),
        "assigned": _terms.labels(assigned),
        "gauge": gauge if gauge is None or isinstance(gauge, str) else _documents.model({"gauge": gauge}, "gauge"),
        "model": None if model is None else _documents.model(model, "model"),
        "fixed": _centers(fixed, "fixed facilities", by_id),
        "candidates": _candidates(candidates, points, by_id),
        "suppliers": _centers(suppliers, "suppliers", by_id),
        "costs": costs,
        "terms": _terms.terms(options, any_k),
        "has_points": not demand.is_placeholder,
        "inside": _regions(options.get("inside"), "inside"),
        "outside": _regions(options.get("outside"), "outside"),
        "unit": None if unit is None else str(unit),
        "given": _centers(given, "centres", by_id),
    }


def settings(options: Mapping[str, Any]) -> dict[str, Any]:
    """The settings of the solver."""
    optional = {"time_limit": _convert.real, "max_iterations": _convert.count}
    return {
        "method": str(options.get("method", "search")),
        "paper_preset": bool(options.get("paper_preset", False)),
        "seed": _convert.count(options.get("seed", 0), "seed"),
        "effort": _convert.real(options["effort"], "effort") if "effort" in options else None,
        "gap": _gap(options.get("gap")),
        "threads": _convert.threads(options.get("threads")),
        **{name: None if options.get(name) is None else read(options[name], name) for name, read in optional.items()},
    }


def _gap(gap: Any) -> float | str:
    if gap is None:
        return "auto"
    if gap is False or (isinstance(gap, str) and gap.strip().lower() == "none"):
        return "none"
    tolerance = _terms.fraction(gap)
    if not 0 <= tolerance < 1:
        raise ValueError(f'gap is {gap!r}; it must be a fraction below 1 such as 1e-4 or "0.01%", or False')
    return tolerance


def prices(centers: Any) -> dict[str, Any] | None:
    """The prices of a `Result`, and the bound that they are claimed to prove."""
    bound = centers.bound if isinstance(centers, Result) else None
    if bound is None or "prices" not in bound:
        return None
    return {"claim": bound["priced"], "values": _convert.floats(bound["prices"], "prices").ravel().tolist()}


def _candidates(sites: Any, points: Any, by_id: bool) -> Any:
    if _convert.is_dask(sites):
        raise ValueError(
            "the candidates must be in memory; take a sample of the Dask collection and call compute() on it"
        )
    if _convert.is_sparse(sites):
        raise ValueError("the candidates are a sparse matrix; candidates and their points must be dense")
    is_same_file = _convert.is_path(sites) and _convert.is_path(points) and sites == points
    if sites is not None and (sites is points or is_same_file):
        return True
    if isinstance(sites, np.ndarray) and not (by_id and sites.ndim == 1):
        return np.ascontiguousarray(_convert.matrix(sites, "candidates"))
    return _centers(sites, "candidates", by_id)


def _centers(centers: Any, what: str, by_id: bool) -> Any:
    if centers is None or _convert.is_path(centers):
        return centers
    if by_id:
        centers = _ids_of(centers) if isinstance(centers, Result) else _terms.with_ids(centers)
        if (ids := _terms.listed(centers, what)) is not None:
            return ids
    if isinstance(centers, Result) and centers.crs is not None:
        saved = {"format": 1, "columns": centers.columns, "crs": centers.crs, "centers": centers.centers.tolist()}
        return what, json.dumps(saved).encode()
    table = _frames.table(centers, what)
    if table is not None:
        # pandas numbers the columns that have no names.
        is_numbered = table.geometry is None and list(table.names) == [str(at) for at in range(len(table.names))]
        return replace(table, names=[f"column{at + 1}" for at in range(len(table.names))]) if is_numbered else table
    if _documents.is_geojson(centers):
        return _documents.geojson(centers, what)
    return _convert.matrix(centers.centers if isinstance(centers, Result) else centers, what).tolist()


def _ids_of(result: Result) -> Any:
    """The ids of a result's sites. On roads, positions are used if there are any, since not every site has an id."""
    has_positions = result.unit is not None and result.centers.size > 0
    return result if has_positions else result.facilities.get("site", result)


def _regions(value: Any, what: str) -> list[_convert.Input | Table]:
    def region(item: Any) -> _convert.Input | Table:
        if _convert.is_path(item):
            path: _convert.Path = item
            return path
        return _frames.table(item, what) or _documents.geojson(item, what)

    several = value if isinstance(value, list | tuple) and not hasattr(value, "__geo_interface__") else [value]
    return [] if value is None else [region(item) for item in several]
