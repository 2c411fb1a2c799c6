"""Converts the objective, the limits, travel costs and lists of ids for the native module."""

import json
import math
import numbers
from collections.abc import Mapping
from typing import Any

import numpy as np

from . import _cells, _convert, _frames
from ._table import Table

_NUMBERS = ("rate", "inbound_rate", "unserved_cost", "circuity", "max_distance")
_SHARES = ("min_share", "outliers")
_AMOUNTS = ("opening_cost", "handling_cost", "supplier_weight", "capacity", "fixed_capacity", "min_load", "load")


def terms(options: Mapping[str, Any], any_k: bool) -> str:
    """The JSON of `weber_io::Terms`."""
    given = {name: value for name, value in options.items() if value is not None}
    objective = str(given.get("objective", "sum"))
    if objective not in ("sum", "max", "cover"):
        raise ValueError(f'objective is {objective!r}; it must be "sum", "max" or "cover"')
    if "min_share" in given and "within" not in given:
        raise ValueError("min_share needs a distance: give within")
    names = [*_NUMBERS, "within"] if objective == "cover" or "min_share" in given else _NUMBERS
    if "within" in given:
        given["within"] = distances(given["within"])[0]
    if given.get("cost_rows", "demand") not in ("demand", "sites"):
        raise ValueError(f'cost_rows is {given["cost_rows"]!r}; it must be "demand" or "sites"')
    # Without a table of costs or roads, the ids of the points serve only to join other tables while they are read.
    ids = ["site_id"] if "join" in given and not given.keys() & {"costs", "roads"} else ["id", "site_id"]
    return json.dumps(
        {
            "any_k": any_k,
            "objective": objective,
            "split": bool(given.get("split")),
            "symmetric": bool(given.get("symmetric")),
            "cost_columns": [] if "roads" in given else cost_columns(options),
            **{name: str(given[name]) for name in (*ids, "cost_rows") if name in given},
            **{name: finite(given[name], name) for name in names if name in given},
            **{name: _share(given[name], name) for name in _SHARES if name in given},
            **{name: _amount(given[name], name) for name in _AMOUNTS if name in given},
        }
    )


def distances(within: Any) -> list[float]:
    """The service distances of `within=`, which is a number, a list of them or None."""
    if within is None:
        return []
    values = list(within) if np.ndim(within) == 1 else [within]
    if not values:
        raise ValueError("within is empty; give a distance, or a list of them")
    return [_convert.real(value, "within") for value in values]


def labels(assigned: Any) -> list[str] | None:
    """The ids or names in `assigned=`, unless it names a column. A missing value becomes empty text."""
    if assigned is None or isinstance(assigned, str):
        return None
    if _convert.is_dask(assigned) or np.ndim(assigned) != 1:
        raise ValueError("assigned must be the name of a column, or a list with an id or a name for each row")
    cells = (_cells.cell(value) for value in assigned)
    return ["" if it is None else str(int(it) if isinstance(it, float) and it.is_integer() else it) for it in cells]


def cost_columns(options: Mapping[str, Any]) -> list[str]:
    columns = options.get("cost_columns")
    if isinstance(columns, str):
        return columns.split(",")
    return [] if columns is None else [str(column) for column in columns]


def names_columns(options: Mapping[str, Any]) -> bool:
    """Whether an option may name a column of the demand, so that the reader must keep the rows."""
    return options.get("site_id") is not None or any(isinstance(options.get(name), str) for name in _AMOUNTS)


def finite(value: Any, name: str) -> float:
    if not math.isfinite(_convert.real(value, name)):
        raise ValueError(f"{name} is {value!r}; it must be a finite number")
    return float(value)


def fraction(value: Any) -> float:
    """A number, or a percentage such as "90%". Anything else gives NaN."""
    try:
        is_percentage = isinstance(value, str) and value.strip().endswith("%")
        return float(value.strip()[:-1]) / 100 if is_percentage else float(value)
    except (TypeError, ValueError):
        return math.nan


def _share(value: Any, name: str) -> float:
    if isinstance(value, bool) or not 0 <= fraction(value) <= 1:
        raise ValueError(f'{name} is {value!r}; it must be a fraction from 0 to 1, or a percentage such as "90%"')
    return fraction(value)


def _amount(value: Any, name: str) -> float | str | list[float | None]:
    if isinstance(value, str):
        return value
    if isinstance(value, numbers.Real):
        return finite(value, name)
    values = _convert.floats(value, f"values of {name}")
    if values.ndim != 1:
        raise ValueError(f"{name} has shape {values.shape}; give a number, the name of a column, or a list")
    is_blank = np.isnan(values) | (np.isposinf(values) if name.endswith("capacity") else False)
    return [None if blank else finite(it, name) for it, blank in zip(values.tolist(), is_blank, strict=True)]


def with_ids(frame: Any) -> Any:
    """A pandas frame with its index as a first column, unless that may only number the rows: the reader decides."""
    index = getattr(frame, "index", None)
    if not _convert.is_frame(frame) or _convert.is_dask(frame) or not hasattr(index, "names"):
        return frame
    is_count = frame.index.names == [None] and frame.index.dtype.kind in "iu"
    return frame if is_count or any(name in frame.columns for name in frame.index.names) else frame.reset_index()


def costs(value: Any) -> Any:
    """Converts `costs=` to a path, a table, a routing service's JSON, or an array with a row for each point."""
    if value is None or _convert.is_path(value):
        return value
    if _convert.is_dask(value):
        raise ValueError("a table of costs must be in memory; compute it first")
    if isinstance(value, Mapping) and value.keys() & {"durations", "distances", "sources_to_targets"}:
        return "costs", json.dumps(value).encode()
    if hasattr(value, "to_frame") and getattr(getattr(value, "index", None), "nlevels", 1) == 2:
        # A stacked matrix.
        value = value.to_frame(value.name if isinstance(value.name, str) else "cost")
    frame = value
    if hasattr(value, "iloc") and value.ndim == 2:
        flags = [label for label, kind in value.dtypes.items() if getattr(kind, "kind", None) == "b"]
        frame = value.astype(dict.fromkeys(flags, float)) if flags else value
        # If the first column cannot hold the ids, they are in the index. The reader decides the remaining cases.
        is_numbered = list(value.columns) == list(range(value.shape[1]))
        has_only_floats = all(kind.kind == "f" for kind in value.dtypes) and value.shape[1] != 3
        if any(name is not None for name in value.index.names) or value.index.dtype.kind == "f":
            frame = with_ids(frame)
        elif value.index.nlevels == 1 and (is_numbered or has_only_floats or value.columns.name is not None):
            frame = frame.reset_index()
    table = _frames.table(frame, "costs")
    if table is not None:
        return table
    array = _convert.floats(value, "costs")
    if array.ndim != 2:
        raise ValueError(f"the costs have shape {array.shape}; give a row for each point and a column for each site")
    return np.ascontiguousarray(array)


def listed(value: Any, what: str) -> Table | None:
    """A flat list of the ids of sites, as a table."""
    if _convert.is_path(value) or _convert.is_frame(value) or isinstance(value, Mapping) or np.ndim(value) != 1:
        return None
    return Table(what, ["site"], [np.array([str(site) for site in value], object)], len(value))
