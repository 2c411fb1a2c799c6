"""Writes the files beside it through GDAL. Needs geopandas."""

import os
import sqlite3
import zipfile

import geopandas as gp
from shapely import MultiPolygon, Point, Polygon, box

os.chdir(os.path.dirname(os.path.abspath(__file__)))

towns = gp.GeoDataFrame(
    {"name": ["Łódź", "Płock"], "demand": [1.5, 5]},
    geometry=[Point(19.5, 51.75, 200), Point(19.75, 52.5, 90)],
    crs=4326,
)
holed = Polygon(box(500000, 0, 500004, 4).exterior, [box(500001, 1, 500002, 2).exterior])
parts = MultiPolygon([box(500010, 0, 500011, 1), box(500012, 0, 500015, 1)])
areas = gp.GeoDataFrame({"demand": [1, 2]}, geometry=[holed, parts], crs=25833)

towns.to_file("towns.shp", encoding="cp1250")
areas.to_file("areas.shp")
towns.to_file("towns.kml", driver="KML")
with zipfile.ZipFile("towns.zip", "w", zipfile.ZIP_DEFLATED) as archive:
    for end in ["cpg", "dbf", "prj", "shp", "shx"]:
        archive.write(f"towns.{end}", f"export/TOWNS.{end.upper()}")
# The archive keeps Esri's dialect of the reference system, and the loose file has the OGC's. The areas have no text.
with open("towns.prj", "w", encoding="ascii") as file:
    file.write(towns.crs.to_wkt("WKT1_GDAL"))
os.remove("areas.cpg")
areas.to_file("both.gpkg", layer="areas", SPATIAL_INDEX="NO")
towns.to_file("both.gpkg", layer="towns", SPATIAL_INDEX="NO")
sqlite3.connect("both.gpkg").executescript("PRAGMA page_size = 512; VACUUM; PRAGMA journal_mode = WAL;").close()
