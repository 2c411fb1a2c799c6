"""The column that locates a frame's rows: Shapely's objects, or GeoArrow in Arrow and Polars."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self, TypeAlias

import numpy as np

from . import _cells
from ._convert import Floats

#: A row (east, north) for each point, with NaN if it is missing; or each row's WKB, WKT or GeoJSON.
Shapes: TypeAlias = Floats | list[bytes | str | None]

_GEOJSON_TYPES = {
    kind.lower(): kind for kind in ("MultiPoint", "LineString", "MultiLineString", "Polygon", "MultiPolygon")
}


@dataclass(frozen=True)
class Geometry:
    column: Any
    #: "shapely", or the name of a GeoArrow encoding.
    encoding: str
    #: The coordinate reference system, if one is declared.
    system: str | None
    #: Whether its edges are declared to be the shortest paths on the Earth.
    is_spherical: bool = False

    @classmethod
    def of_shapely(cls, column: Any) -> Self:
        """From a GeoSeries, or any sequence of Shapely's objects."""
        import shapely

        system = system_of(column) or system_of(getattr(column, "array", None))
        shapes = np.asarray(column, dtype=object)
        if getattr(getattr(column, "dtype", None), "name", None) != "geometry":
            shapes = np.where(shapely.is_geometry(shapes), shapes, np.array(None))
        if system is None:
            codes = {int(code) for code in np.unique(shapely.get_srid(shapes)) if code > 0}
            if len(codes) > 1:
                raise ValueError(
                    f"the geometries are in several reference systems: SRID {', '.join(map(str, sorted(codes)))}"
                )
            system = f"EPSG:{codes.pop()}" if codes else None
        return cls(shapes, "shapely", system)

    @classmethod
    def of_geoarrow(cls, column: Any, encoding: str, metadata: Mapping[str, Any]) -> Self:
        crs = metadata.get("crs")
        system = crs if crs is None or isinstance(crs, str) else json.dumps(crs)
        return cls(
            column, encoding.lower().removeprefix("geoarrow."), system, metadata.get("edges", "planar") != "planar"
        )

    def shapes(self, rows: int) -> Shapes:
        """The geometries of the first `rows` rows."""
        column = _cells.head(self.column, rows)
        if self.encoding == "shapely":
            import shapely

            if (shapely.get_type_id(column) <= 0).all():
                return np.column_stack([shapely.get_x(column), shapely.get_y(column)])
            return list(shapely.to_wkb(column, output_dimension=2))
        values = _cells.values(column)
        if self.encoding in ("wkb", "wkt"):
            return values
        if self.encoding == "point":
            return np.array([_positions(value or [None, None]) for value in values], np.float64).reshape(-1, 2)
        if self.encoding not in _GEOJSON_TYPES:
            raise ValueError(f"the GeoArrow encoding {self.encoding!r} is not supported; convert the geometry to WKB")
        kind = _GEOJSON_TYPES[self.encoding]
        return [json.dumps({"type": kind, "coordinates": _positions(value)}) if value else None for value in values]

    def locates_rows(self) -> bool:
        """False if it is known to hold lines, or nothing."""
        if self.encoding != "shapely":
            return "line" not in self.encoding
        import shapely

        dimensions = shapely.get_dimensions(self.column)
        return bool((dimensions != 1).all() and ((dimensions >= 0) & ~shapely.is_empty(self.column)).any())


def is_shape(value: object) -> bool:
    return hasattr(value, "geom_type") and hasattr(value, "wkb")


def holds_shapes(column: Any) -> bool:
    """Whether a column is a GeoSeries, or its first non-missing value is a Shapely geometry."""
    dtype = getattr(column, "dtype", None)
    if getattr(dtype, "name", None) == "geometry":
        return True
    if isinstance(column, list | tuple) or (isinstance(dtype, np.dtype) and dtype.kind == "O" and column.ndim == 1):
        present = (value for value in column if value is not None and not isinstance(value, float))
        return is_shape(next(present, None))
    return False


def system_of(value: object) -> str | None:
    """The reference system in the attribute `crs`, which `__geo_interface__` does not carry."""
    crs = getattr(value, "crs", None)
    if not crs:
        return None
    return str(crs.to_wkt() if hasattr(crs, "to_wkt") else crs)


def _positions(value: Any) -> Any:
    """GeoArrow's nested coordinates as lists, without altitudes."""
    if isinstance(value, Mapping):
        return [value["x"], value["y"]]
    return [_positions(part) for part in value] if value and isinstance(value[0], list | Mapping) else value[:2]
