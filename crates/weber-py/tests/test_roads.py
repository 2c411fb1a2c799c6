import json

import dask.array as da
import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra
from shapely import LineString

import weber


@pytest.fixture
def streets():
    """A one-way ring around a square of side 1000 m, indexed as OSMnx indexes its edges."""
    corners = [(0, 0), (1000, 0), (1000, 1000), (0, 1000), (0, 0)]
    lines = [LineString(corners[at : at + 2]) for at in range(4)]
    index = pd.MultiIndex.from_tuples([(at, (at + 1) % 4, 0) for at in range(4)], names=["u", "v", "key"])
    return gpd.GeoDataFrame({"kmh": [60, 60, 30, 60], "single": True}, geometry=lines, index=index, crs=25832)


def test_a_geodataframe_of_lines_is_a_network(streets):
    points, depot = np.array([[200.0, -100.0], [700.0, -100.0]]), [[500, 50]]
    free = weber.solve(points, 1, weights=[3, 1], roads=streets)
    assert (free.objective, free.unit, free.centers.tolist()) == (900, "m", [[200, 0]])
    assert weber.check(points, free, weights=[3, 1], roads=streets).objective == 900
    timed = weber.check(points, depot, roads=streets, speed="kmh", oneway="single")
    assert (timed.distances.tolist(), timed.unit) == (pytest.approx([5.3, 0.8]), "min")
    inward = weber.check(points, depot, roads=streets, oneway=True, direction="to-facility")
    assert inward.distances.tolist() == pytest.approx([450, 3950])
    assert [it.objective for it in weber.sweep(points, range(1, 3), roads=streets)] == [700, 200]


def test_far_points_are_refused_or_skipped(streets):
    points = [[200, -100], [200, -900], [300, 0]]
    with pytest.raises(ValueError, match="1 of the 3 points are farther than"):
        weber.solve(points, 1, roads=streets, max_snap=500)
    with pytest.warns(UserWarning, match="left out") as caught:
        result = weber.solve(points, 1, roads=streets, max_snap=500, skip_invalid=True)
    assert (result.assignment.tolist(), result.objective, caught[0].filename) == ([0, -1, 0], 200, __file__)


def test_a_frame_of_edges_agrees_with_scipy():
    rng = np.random.default_rng(0)
    pairs = {(a, (a + 1) % 60) for a in range(60)} | {(a, b) for a, b in rng.integers(0, 60, (150, 2)) if a != b}
    edges = pd.DataFrame(sorted(pairs), columns=["source", "target"]).assign(cost=rng.integers(1, 99, len(pairs)))
    expected = dijkstra(coo_array((edges.cost, (edges.source, edges.target))).tocsr())
    table = weber.costs(roads=edges, oneway=True)
    assert table.cost.tolist() == expected[table.site.astype(int), table.demand.astype(int)].tolist()

    demand = pd.DataFrame({"node": [3, 17, 42], "demand": [1, 2, 3]})
    best = weber.solve(demand, 1, roads=edges, oneway=True)
    assert best.objective == (expected[:, demand.node] @ demand.demand).min()
    assert weber.check(demand, best, roads=edges, oneway=True).objective == best.objective
    listed = weber.solve(demand, 1, roads=edges, oneway=True, candidates=[5, 6])
    assert listed.objective == (expected[np.ix_([5, 6], demand.node)] @ demand.demand).min()


def test_openstreetmap_gives_the_programs_answer_and_a_table_that_reads_back(data, program, tmp_path):
    names = ("helsinki_addresses.csv", "helsinki_stations.csv", "helsinki.osm.pbf")
    points, sites, roads = (data / name for name in names)
    result = weber.solve(points, 3, roads=roads, mode="foot")
    expected = program("solve", points, "-k", 3, "--roads", roads, "--mode", "foot")
    assert (result.objective, result.centers.tolist()) == (expected["objective"], expected["centers"])
    result.save(tmp_path / "out.json")
    assert json.loads((tmp_path / "out.json").read_text())["settings"]["roads"] == expected["settings"]["roads"]

    frames = {"points": pd.read_csv(points), "candidates": pd.read_csv(sites)}
    options = {"roads": roads, "mode": "bike", "travel": "distance", "unit": "miles"}
    table = weber.costs(**frames, **options, output=tmp_path / "costs.parquet")
    assert (table.attrs["unit"], len(table), table.demand[0]) == ("mi", 563 * 15, frames["points"].id[0])
    assert pd.read_parquet(tmp_path / "costs.parquet").to_dict("list") == table.to_dict("list")
    assert weber.solve(**frames, k=4, costs=table).objective == weber.solve(**frames, k=4, **options).objective


def test_costs_of_arrays_are_named_by_row_and_read_back():
    points, sites = [[0, 0], [3, 4]], [[0, 0], [6, 8]]
    table = weber.costs(points, candidates=sites)
    assert table.to_numpy().tolist()[:2] == [["row 1", "row 1", 0], ["row 2", "row 1", 10]]
    assert weber.solve(points, 1, candidates=sites, costs=table).objective == 5


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"points": da.zeros((4, 2))}, "not on Dask"),
        ({"roads": None, "mode": "foot"}, "mode= needs roads="),
        ({"mode": "boat"}, "'car' or 'bike' or 'foot'"),
        ({"mode": "foot"}, "needs an OpenStreetMap file"),
        ({"roads": [[0, 1, 2]]}, "roads must be"),
        ({"speed": -1}, "above 0"),
        ({"gauge": "l1"}, "no gauge"),
        ({"circuity": 1.3}, "circuity"),
        ({"points": [[0, 0, 0]]}, "coordinates"),
        ({"points": [[9e5, 9e5]]}, "does not cover"),
    ],
)
def test_bad_arguments_are_refused(streets, options, message):
    with pytest.raises(ValueError, match=message):
        weber.solve(**{"points": [[0, 0]], "k": 1, "roads": streets, **options})
