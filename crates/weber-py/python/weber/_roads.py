"""Converts `roads=` and its options for the native reader."""

import json
from collections.abc import Mapping
from typing import Any

from . import _convert, _documents, _frames, _native, _terms

_CHOICES = {
    "mode": ("car", "bike", "foot"),
    "travel": ("time", "distance"),
    "direction": ("from-facility", "to-facility"),
}
_OPTIONS = (*_CHOICES, "speed", "oneway", "max_snap")


def read(points: Any, options: Mapping[str, Any]) -> _native.Roads | None:
    """Reads the network. Returns None if there is none."""
    roads = options.get("roads")
    given = {name: options[name] for name in _OPTIONS if options.get(name) is not None}
    if roads is None:
        if given:
            raise ValueError(f"{next(iter(given))}= needs roads=")
        return None
    if _convert.is_dask(points) or _convert.is_dask(roads):
        raise ValueError("roads= needs the points and the network in memory, not on Dask; aggregate and compute first")
    for name, choices in _CHOICES.items():
        if given.get(name, choices[0]) not in choices:
            raise ValueError(f"{name} is {given[name]!r}; it must be {' or '.join(map(repr, choices))}")
    for name in given.keys() & {"speed", "max_snap"}:
        is_column = name == "speed" and isinstance(given[name], str)
        given[name] = given[name] if is_column else _terms.finite(given[name], name)
    if "oneway" in given:
        given["oneway"] = {True: "all", False: None}.get(given["oneway"], str(given["oneway"]))
    settings = {
        **given,
        "cost_columns": _terms.cost_columns(options),
        "miles": options.get("unit") == "miles",
        "skip_invalid": bool(options.get("skip_invalid")),
    }
    return _native.Roads(_source(roads), json.dumps(settings), _convert.threads(options.get("threads")))


def _source(roads: Any) -> Any:
    if _convert.is_path(roads):
        return roads
    # OSMnx keeps the ends of its edges in the index.
    table = _frames.table(_terms.with_ids(roads), "roads")
    if table is None and not _documents.is_geojson(roads):
        raise ValueError("roads must be a path, a GeoDataFrame or GeoJSON of lines, or a data frame of edges")
    return _documents.geojson(roads, "roads") if table is None else table
