"""Locates and sums an order history with a data frame library, for the section `tables`.

Usage: tables.py pandas|polars ORDERS GAZETTEER OUTPUT. It prints the library's version and the seconds that the work
took, without the imports and without writing OUTPUT.
"""

import sys
import time
from collections.abc import Callable
from typing import Any

import pandas as pd
import polars as pl

KEY = ["country", "zip"]
NAMES = [*KEY, "lat", "lon"]
COLUMNS = [0, 1, 9, 10]


def with_pandas(orders: str, gazetteer: str) -> Callable[[str], Any]:
    places = pd.read_csv(gazetteer, sep="\t", header=None, usecols=COLUMNS, names=NAMES, dtype={"zip": str})
    lines = pd.read_csv(orders, usecols=[*KEY, "quantity"], dtype={"zip": str})
    lines["zip"] = lines["zip"].str.replace(r"-\d{4}$", "", regex=True).str.zfill(5)
    summed = lines.groupby(KEY).sum().join(places.groupby(KEY).median())
    return summed.to_csv


def with_polars(orders: str, gazetteer: str) -> Callable[[str], Any]:
    places = pl.read_csv(gazetteer, separator="\t", has_header=False, columns=COLUMNS, infer_schema=False)
    places.columns = NAMES
    medians = places.lazy().group_by(KEY).agg(pl.col("lat", "lon").cast(pl.Float64).median())
    lines = pl.scan_csv(orders, schema_overrides={"zip": pl.String})
    lines = lines.with_columns(pl.col("zip").str.split("-").list.first().str.zfill(5))
    return lines.group_by(KEY).agg(pl.col("quantity").sum()).join(medians, on=KEY).collect().write_csv


def main() -> None:
    library, orders, gazetteer, output = sys.argv[1:]
    start = time.perf_counter()
    write = {"pandas": with_pandas, "polars": with_polars}[library](orders, gazetteer)
    print({"pandas": pd, "polars": pl}[library].__version__, time.perf_counter() - start)
    write(output)


if __name__ == "__main__":
    main()
