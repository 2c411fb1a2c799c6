"""Converts each library's data frame to a `Table`. No library is imported unless the frame needs it."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from . import _cells, _convert
from ._geometry import Geometry, holds_shapes, is_shape
from ._table import Table

#: A column with its label.
Named = tuple[Any, Any]

#: What Arrow and Parquet call a level of pandas' index that has no name.
_UNNAMED_LEVEL = re.compile(r"__index_level_\d+__")


def table(value: Any, name: str) -> Table | None:
    """None unless `value` has named columns or geometries. A lazy frame is computed, and a stream is consumed."""
    if isinstance(value, Mapping) and isinstance(value.get("type"), str):
        # It is GeoJSON.
        return None
    if isinstance(value, np.ndarray) and value.dtype.names is not None:
        return _of_columns(name, [(label, value[label]) for label in value.dtype.names])
    if _convert.is_dask(value):
        return table(value.compute(), name) if _convert.is_frame(value) or holds_shapes(value._meta) else None
    if is_shape(value) and np.ndim(value) == 0:
        value = [value]
    if holds_shapes(value):
        return _join(name, [], len(value), Geometry.of_shapely(value), _index(value) if hasattr(value, "iloc") else [])
    if hasattr(value, "collect_schema"):
        return _of_polars(name, value.collect() if hasattr(value, "collect") else value.clone())
    if hasattr(value, "iloc"):
        return of_pandas(name, value) if value.ndim == 2 else None
    if isinstance(value, Mapping):
        return _of_columns(name, value.items())
    if isinstance(value, list | tuple) and value and isinstance(value[0], Mapping):
        return _of_records(name, value)
    arrow = _as_arrow(value)
    if arrow is not None:
        return _of_arrow(name, arrow) if hasattr(arrow, "column_names") else table(arrow, name)
    return _of_columns(name, [(label, value[label]) for label in value.columns]) if _convert.is_frame(value) else None


def of_pandas(name: str, frame: Any) -> Table:
    columns = list(frame.items())
    located = [at for at, (_, column) in enumerate(columns) if holds_shapes(_cells.head(column, 1000))]
    active = getattr(frame, "active_geometry_name", None) or "geometry"
    geometry = None
    if located:
        at = next((at for at in located if columns[at][0] == active), located[0])
        geometry = Geometry.of_shapely(columns.pop(at)[1])
    return _join(name, columns, len(frame), geometry, _index(frame))


def _index(frame: Any) -> list[Named]:
    index = frame.index
    if index.nlevels == 1 and _cells.numeric_kind(index):
        # A range is not expanded unless it is read.
        values = range(index.start, index.stop, index.step) if hasattr(index, "step") else index.to_series()
        return [(None, values)] if index.name is None else []
    return [(label, index.get_level_values(level).to_series()) for level, label in enumerate(index.names)]


def _of_polars(name: str, frame: Any) -> Table:
    columns = [(label, frame[label]) for label in frame.columns]
    kinds = {label: column.dtype.ext_name() for label, column in columns if hasattr(column.dtype, "ext_name")}
    encodings = {
        label: (kind, json.loads(frame[label].dtype.ext_metadata() or "{}"))
        for label, kind in kinds.items()
        if kind.startswith("geoarrow.")
    }
    columns = [(label, _spelled(column, kinds.get(label))) for label, column in columns]
    return _with_geoarrow(name, columns, len(frame), encodings)


def _spelled(column: Any, extension: str | None) -> Any:
    """A column as text, if its Arrow extension type stores something other than numbers as integers."""
    if extension == "pandas.period":
        return [None if value is None else f"period {value}" for value in _cells.values(column)]
    if extension == "arrow.bool8":
        return [None if value is None else bool(value) for value in _cells.values(column)]
    return column


def _as_arrow(value: Any) -> Any:
    """Converts any object that exports Arrow data to a pyarrow table, or to a Polars frame if pyarrow is absent."""
    if hasattr(value, "column_names") and hasattr(value, "schema"):
        return value
    if hasattr(value, "to_table") and type(value).__module__.startswith("pyarrow"):
        return value.to_table()
    is_column = hasattr(value, "dtype") or hasattr(value, "to_pylist")
    if is_column or not (hasattr(value, "__arrow_c_stream__") or hasattr(value, "__arrow_c_array__")):
        return None
    try:
        import pyarrow
    except ImportError:
        try:
            import polars
        except ImportError:
            raise ValueError(f"reading a {type(value).__name__} needs pyarrow or polars") from None
        return polars.DataFrame(value)
    return pyarrow.table(value)


def _of_arrow(name: str, frame: Any) -> Table:
    # GeoParquet describes the geometry in the table's metadata, and GeoArrow in that of its column.
    geo = json.loads((frame.schema.metadata or {}).get(b"geo", "{}"))
    described = sorted(geo.get("columns", {}).items(), key=lambda item: item[0] != geo.get("primary_column"))
    encodings = {label: (about["encoding"], {"crs": "OGC:CRS84", **about}) for label, about in described}
    columns = []
    for field, column in zip(frame.schema, frame.columns, strict=True):
        metadata = field.metadata or {}
        kind = getattr(field.type, "extension_name", None) or metadata.get(b"ARROW:extension:name", b"").decode()
        columns.append((field.name, _spelled(column, kind)))
        if kind.startswith("geoarrow."):
            stored = getattr(field.type, "__arrow_ext_serialize__", None)
            about = metadata.get(b"ARROW:extension:metadata") if stored is None else stored()
            encodings.setdefault(field.name, (kind, json.loads(about or "{}")))
    return _with_pandas_index(_with_geoarrow(name, columns, frame.num_rows, encodings), frame)


def _with_pandas_index(table: Table, frame: Any) -> Table:
    """Adds the levels that only pandas' metadata shows to be an Arrow table's index: a range, or named columns."""
    described = json.loads((frame.schema.metadata or {}).get(b"pandas", "{}")).get("index_columns", [])
    levels = list(zip(table.index_names, table.index, strict=True))
    for at, level in enumerate(described):
        if isinstance(level, Mapping):
            values = range(level["start"], level["stop"], level["step"])
            label = level["name"] if level["name"] not in (None, *table.names) else _level_name(0, 1, table.names)
            levels += [(str(label), values)] if len(values) == table.rows else []
        elif level in table.names:
            levels.insert(at, (level, table.columns[table.names.index(level)]))
    return replace(table, index_names=[label for label, _ in levels], index=[values for _, values in levels])


def _with_geoarrow(name: str, columns: list[Named], rows: int, encodings: Mapping[str, tuple[str, Any]]) -> Table:
    labels, geometry = [label for label, _ in columns], None
    located = [label for label in encodings if label in labels]
    if located:
        geometry = Geometry.of_geoarrow(columns.pop(labels.index(located[0]))[1], *encodings[located[0]])
    index = [(None, column) for label, column in columns if _UNNAMED_LEVEL.fullmatch(label)]
    columns = [(label, column) for label, column in columns if not _UNNAMED_LEVEL.fullmatch(label)]
    return _join(name, columns, rows, geometry, index)


def _of_columns(name: str, items: Iterable[Named]) -> Table:
    columns: list[Named] = []
    geometry, rows, items = None, None, list(items)
    # The cells of columns that are mappings are matched by key if they can be, and the keys are the index.
    keyed = [column for _, column in items if isinstance(column, Mapping)]
    keys = list(keyed[0]) if keyed and all(column.keys() == keyed[0].keys() for column in keyed) else None
    for label, column in items:
        if isinstance(column, Mapping):
            column = list(column.values()) if keys is None else [column[key] for key in keys]
        elif hasattr(column, "dims") or _convert.is_dask(column):
            column = np.asarray(column)
        if isinstance(column, str | bytes) or not hasattr(column, "__len__") or getattr(column, "ndim", 1) != 1:
            raise ValueError(f"{name}: the column {label!r} must hold one value for each row")
        if rows not in (None, len(column)):
            raise ValueError(f"{name}: the column {label!r} has {len(column)} values, where others have {rows}")
        rows = len(column)
        if geometry is None and holds_shapes(column):
            geometry = Geometry.of_shapely(column)
        else:
            columns.append((label, column if hasattr(column, "dtype") or hasattr(column, "type") else list(column)))
    is_nested = bool(keys) and all(isinstance(key, tuple) and len(key) == 2 for key in keys or ())
    levels = [] if not keys else [list(level) for level in zip(*keys, strict=True)] if is_nested else [keys]
    return _join(name, columns, rows or 0, geometry, [(None, level) for level in levels])


def _of_records(name: str, records: Sequence[Any]) -> Table:
    for row, record in enumerate(records, 1):
        if not isinstance(record, Mapping):
            raise ValueError(f"{name}, row {row}: found a {type(record).__name__} where the first row is a mapping")
    labels = dict.fromkeys(label for record in records for label in record)
    return _of_columns(name, [(label, [record.get(label) for record in records]) for label in labels])


def _join(name: str, columns: Sequence[Named], rows: int, geometry: Geometry | None, index: Sequence[Named]) -> Table:
    """Builds the table, with the index last so that the columns keep their numbers.

    The index may name the rows, but is never a coordinate. Its unnamed levels may also hold the ids of a table of
    costs, which the reader decides.
    """
    names, kept = [str(label) for label, _ in columns], [column for _, column in columns]
    unnamed = {}
    for at, (label, level) in enumerate(index):
        called = _level_name(at, len(index), names) if label is None else str(label)
        if label is None and called not in names:
            unnamed[called] = level
        if called not in names and _holds_names(level):
            names.append(called)
            kept.append(level)
    return Table(name, names, kept, rows, geometry, index_names=list(unnamed), index=list(unnamed.values()))


def _level_name(level: int, count: int, taken: Sequence[str]) -> str:
    """What pandas calls an unnamed level of an index that has `count` levels."""
    return "index" if count == 1 and "index" not in taken else f"level_{level}"


def _holds_names(column: Any) -> bool:
    first = _cells.values(_cells.head(column, 20))
    return all(isinstance(value, str) and any(letter.isalpha() for letter in value) for value in first)
