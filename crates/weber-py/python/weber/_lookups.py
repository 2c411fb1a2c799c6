"""Converts `places=`, `place=`, `join=` and `sum_by=` for the native reader."""

from collections.abc import Mapping
from typing import Any

from . import _convert, _frames, _native, _terms
from ._table import Table

NAMES = ("places", "place", "join", "sum_by")


def read(points: Any, options: Mapping[str, Any]) -> _native.Lookups | None:
    """Reads the gazetteers and the tables to join. Returns None if none of the options is set."""
    given = [name for name in NAMES if options.get(name) is not None]
    if not given:
        return None
    if _convert.is_dask(points):
        raise ValueError(f"{given[0]}= needs the points in memory; on Dask, merge and group the frame first")
    columns = {
        **{name: _columns(options.get(name)) for name in ("place", "sum_by")},
        **{name: None if options.get(name) is None else str(options[name]) for name in ("id", "site_id")},
    }
    return _native.Lookups(_tables(options.get("places"), "places"), _tables(options.get("join"), "join"), columns)


def _columns(value: Any) -> list[str]:
    if isinstance(value, str):
        return value.split(",")
    return [] if value is None else [str(it) for it in (value if isinstance(value, list | tuple) else [value])]


def _tables(value: Any, name: str) -> list[_convert.Input | Table]:
    several = [] if value is None else value if isinstance(value, list | tuple) else [value]

    def table(item: Any, what: str) -> _convert.Input | Table:
        if _convert.is_path(item):
            path: _convert.Path = item
            return path
        found = None if _convert.is_dask(item) else _frames.table(_terms.with_ids(item), what)
        if found is None:
            raise ValueError(f"{name} must be a path or a data frame in memory, or a list of them")
        return found

    return [table(item, name if len(several) == 1 else f"{name}[{at}]") for at, item in enumerate(several)]
