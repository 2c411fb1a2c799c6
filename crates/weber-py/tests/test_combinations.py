"""Runs every cell of the manual's table of what goes together."""

import re
from pathlib import Path

import dask.array as da
import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist
from shapely import LineString, box

import weber

PAGE = (Path(__file__).parents[3] / "docs" / "sites.md").read_text("utf-8")
SECTION = PAGE.split("## What goes together")[1].split("\n## ")[0]
HEAD, _, *ROWS = [[cell.strip() for cell in line.split("|")[1:-1]] for line in re.findall(r"^\|.*", SECTION, re.M)]
POINTS = np.random.default_rng(0).uniform(0, 1, (24, 2))


def setting(column):
    """The points and the options that a column stands for."""
    grid = np.linspace(0, 1, 5)
    streets = [LineString([(at, it)[::way] for it in grid]) for at in grid for way in (1, -1)]
    return {
        "Candidates": (POINTS, {"candidates": POINTS[:8]}),
        "Table of costs": (None, {"costs": cdist(POINTS, POINTS[:8])}),
        "Roads": (POINTS, {"roads": gpd.GeoDataFrame(geometry=streets, crs=25832)}),
        "Free, up to 3D": (POINTS, {}),
        "Free, on the sphere": (POINTS / 111, {"geographic": True}),
        "Free, above 3D": (np.c_[POINTS, POINTS], {}),
        "On Dask": (da.from_array(POINTS, chunks=(10, 2)), {}),
        "Objective `max`": (POINTS, {"objective": "max"}),
        "Objective `cover`": (POINTS, {"objective": "cover", "within": 0.3}),
    }[column]


def options(name, points):
    """The options that a name in the first column stands for."""
    width = 2 if points is None else points.shape[1]
    suppliers = {"suppliers": np.array([[0.0] * width, [0.005] * width])}
    ball = {"inside": [{"kind": "ball", "center": [0.0] * width, "radius": 5}]}
    return {
        "--rate": {"rate": 2},
        "--circuity": {"circuity": 1.3},
        "--opening-cost": {"opening_cost": 1},
        "--handling-cost": {"handling_cost": 1},
        "--suppliers": suppliers,
        "--supplier-weight": {**suppliers, "supplier_weight": [1, 2]},
        "--inbound-rate": {**suppliers, "inbound_rate": 0.5},
        "--objective max": {"objective": "max"},
        "--objective cover": {"objective": "cover", "within": 0.3},
        "--max-distance": {"max_distance": 1.2},
        "--min-share": {"min_share": 0.5, "within": 0.6},
        "--unserved-cost": {"unserved_cost": 0.3},
        "--outliers": {"outliers": 0.1},
        "--capacity": {"capacity": 10},
        "--min-load": {"min_load": 3},
        "--fixed": {"fixed": [0] if points is None else [[0.0] * width]},
        "--inside": {"inside": box(-1, -1, 2, 2)},
        "--outside": {"outside": box(2, 2, 3, 3)},
        "inside": {"model": ball},
        "center": {"model": {"center": [ball, {}, {}]}},
    }[name]


CELLS = [
    pytest.param(name, column, cell, id=f"{name}, {column}")
    for label, *cells in ROWS
    for name in re.findall(r"`(.*?)`", label)
    for column, cell in zip(HEAD[1:], cells, strict=True)
    if cell
]


def test_the_table_is_read_whole():
    assert len(HEAD) == 10 and len(ROWS) >= 12 and all("`" in row[0] for row in ROWS)


@pytest.mark.usefixtures("client")
@pytest.mark.parametrize(("name", "column", "cell"), CELLS)
def test_a_cell_of_the_table_is_true(name, column, cell):
    points, given = setting(column)
    given = {"effort": 0.1, **given, **options(name, points)}
    assert cell in ("Yes", "No", "With `-k`", "With coordinates")
    if cell != "Yes":
        # With an opening cost k may be open, if the objective has costs at all.
        k, more = (None, {} if "objective" in given else {"opening_cost": 1}) if cell == "With `-k`" else (3, {})
        with pytest.raises(ValueError, match=r"(\w+\W+){4}"):
            weber.solve(points, k, **given, **more)
    if cell == "With coordinates":
        points, given["candidates"] = (pd.DataFrame(it, columns=["x", "y"]) for it in (POINTS, POINTS[:8]))
    if cell != "No":
        result = weber.solve(points, 3, **given)
        assert len(result.centers) == 3 and np.isfinite(result.objective)
