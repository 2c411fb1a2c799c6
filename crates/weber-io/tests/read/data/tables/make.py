"""Writes the files beside it. Needs pandas, pyarrow, polars, duckdb, fastparquet, geopandas, openpyxl, XlsxWriter,
xlwt, odfpy and pyxlsbwriter."""

import datetime as dt
import os
import uuid
from decimal import Decimal

import duckdb
import geopandas as gp
import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import xlsxwriter
import xlwt
from pyxlsbwriter import XlsbWriter
from shapely import MultiPolygon, Point, Polygon, box

os.chdir(os.path.dirname(os.path.abspath(__file__)))

# The tests compute this table again.
i = np.arange(40)
shops = pd.DataFrame(
    {"name": [f"Shop {n}" for n in i], "lat": 48 + i * 7 % 40 / 16, "lon": 9 + i * 11 % 40 / 8, "demand": 1 + i % 9}
)
table = pa.Table.from_pandas(shops).replace_schema_metadata()
lean = {"store_schema": False, "write_statistics": False}

shops.set_axis(i * i).to_parquet("pandas.parquet")
shops.set_index("name").to_parquet("fastparquet.parquet", engine="fastparquet", compression="LZ4")
pl.from_pandas(shops).write_parquet("polars.parquet")
duckdb.sql("COPY shops TO 'duckdb.parquet' (PARQUET_VERSION V2)")
codecs = {"name": "gzip", "lat": "brotli", "lon": "lz4", "demand": "none"}
pq.write_table(table, "codecs.parquet", compression=codecs, row_group_size=16, **lean)
encodings = {"name": "DELTA_BYTE_ARRAY", "lat": "BYTE_STREAM_SPLIT", "demand": "DELTA_BINARY_PACKED"}
pages = {"data_page_version": "2.0", "data_page_size": 1, "write_batch_size": 16, "use_dictionary": False}
pq.write_table(table, "encodings.parquet", column_encoding=encodings, compression="none", **pages, **lean)
pq.write_table(table, "second-version.parquet", compression="zstd", **pages, **lean)

moment = dt.datetime(2021, 3, 4, 12, 30)
types = {
    "x": pa.array([Decimal("0.1"), Decimal("-39.37983")], pa.decimal128(9, 5)),
    "y": pa.array([Decimal("1e-20"), Decimal("-7.25")], pa.decimal256(60, 40)),
    "single": pa.array([1.5, None], pa.float32()),
    "half": pa.array(np.array([-0.25, 2048], np.float16)),
    "unsigned": pa.array([4_000_000_000, 1], pa.uint32()),
    "long": pa.array([2**64 - 1, 7], pa.uint64()),
    "kind": pa.array(["a", None]).dictionary_encode(),
    "open": [True, False],
    "day": [moment.date(), dt.date(1969, 12, 31)],
    "time": [moment.time(), None],
    "moment": pa.array([moment, None], pa.timestamp("ns", "UTC")),
    "key": pa.array([uuid.UUID(int=255).bytes, None], pa.uuid()),
    "place": [{"floor": 3}, None],
    "tags": [["a", "b"], []],
}
pq.write_table(pa.table(types), "types.parquet", **lean)
spark = pa.table({name: types[name] for name in ["x", "y", "moment"]})
pq.write_table(spark, "spark.parquet", flavor="spark", store_decimal_as_integer=True, **lean)
zeros = np.zeros(12_000_000, np.int32)
constant = pa.table({"a": zeros, "b": zeros, "c": zeros})
whole = {"row_group_size": 10**8, "max_rows_per_page": 10**8, "data_page_size": 2**30}
pq.write_table(constant, "constant.parquet", **whole, **lean)

points = gp.GeoDataFrame({"demand": [1, 5]}, geometry=[Point(500000, 5500000), Point(500300, 5500400)], crs=25832)
points.to_parquet("points-wkb.parquet", write_covering_bbox=True)
points.to_parquet("points-native.parquet", geometry_encoding="geoarrow")
holed = Polygon(box(1000, 0, 1004, 4).exterior, [box(1001, 1, 1002, 2).exterior])
areas = gp.GeoDataFrame(geometry=[holed, MultiPolygon([box(1010, 0, 1011, 1), box(1012, 0, 1015, 1)])])
areas.to_parquet("areas-native.parquet", geometry_encoding="geoarrow")
duckdb.sql("COPY (SELECT 'POINT (9 48)'::GEOMETRY AS shape) TO 'typed.parquet' (GEOPARQUET_VERSION NONE)")

rows = [list(shops.columns), *shops.values.tolist()]
shops.to_excel("shops.ods", index=False)
with XlsbWriter("shops.xlsb") as book:
    book.add_sheet("Shops")
    book.write_sheet(rows)

book = xlwt.Workbook()
old, sheet, amounts, formulas = (book.add_sheet(name) for name in ["Old", "Shops", "Amounts", "Formulas"])
old.visibility = 1
for row, cells in enumerate(rows):
    for column, cell in enumerate(cells):
        sheet.write(row, column, cell)
amounts.write_merge(0, 0, 0, 1, "position")
amounts.write_merge(0, 1, 2, 2, "demand")
amounts.write_merge(0, 1, 3, 3, "since")
for column, (label, number, style) in enumerate(
    [("x", 3, "0.0 km"), ("y", 4, "0 m"), (None, 5, "#,##0.00 EUR"), (None, 44259, "DD.MM.YYYY")]
):
    if label:
        amounts.write(1, column, label)
    amounts.write(2, column, number, xlwt.easyxf(num_format_str=style))
for row, cells in enumerate([["x", "y", "twice"], [1, 2, xlwt.Formula("A2*2")]]):
    for column, cell in enumerate(cells):
        formulas.write(row, column, cell)
book.save("shops.xls")

book = openpyxl.Workbook()
for cells in [["x", "y"], [0, 0], [3, 4], ["=A3*2", "=B3*2"]]:
    book.active.append(cells)
book.save("openpyxl.xlsx")
with xlsxwriter.Workbook("xlsxwriter.xlsx") as book:
    sheet = book.add_worksheet()
    for row, cells in enumerate([["x", "y", "load"], [0, 0, 1], [3, 4, "=C2+4"]]):
        sheet.write_row(row, 0, cells)
