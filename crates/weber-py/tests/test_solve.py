import json
import pickle
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import weber

FAST = {"effort": 0.01}


def square(low, high):
    return {"type": "Polygon", "coordinates": [[(low, low), (high, low), (high, high), (low, high), (low, low)]]}


@pytest.mark.parametrize(("gauge", "p"), [("l2", 2), ("l1", 1), ("linf", np.inf), ({"kind": "lp", "p": 1.5}, 1.5)])
def test_the_arrays_agree_with_numpy(groups, distances, gauge, p):
    weights = np.arange(60)
    result = weber.solve(groups, 3, gauge=gauge, weights=weights, **FAST)
    table = distances(groups, result.centers, p)
    assert_array_equal(result.assignment, table.argmin(axis=1))
    assert_allclose(result.distances, table.min(axis=1), atol=1e-12)
    assert_allclose(result.objective, table.min(axis=1) @ weights)
    assert_allclose(result.facilities["load"], np.bincount(result.assignment, weights))
    assert_allclose(result.share_within(7.7), weights[table.min(axis=1) <= 7.7].sum() / weights.sum())
    assert (result.status, result.verdict, result.passes) == ("converged", "local", None)


@pytest.mark.parametrize(
    "form",
    [
        *(lambda x, dtype=dtype: x.astype(dtype) for dtype in ["f2", "f4", ">f8", "g", "i1", "u2", "i8", "u8", "O"]),
        lambda x: x.astype(np.dtype("f8").newbyteorder("<")),
        lambda x: np.frombuffer(b"\0" + x.tobytes(), offset=1).reshape(x.shape),
        lambda x: np.repeat(np.repeat(x, 2, axis=0), 3, axis=1)[::2, ::3],
        np.asfortranarray,
        np.ndarray.tolist,
        pd.DataFrame,
        lambda x: pd.DataFrame(x, columns=["a", "b"]).astype("Int64").assign(id=range(60), note="text"),
    ],
)
def test_every_form_of_points_gives_one_answer(groups, form):
    assert_array_equal(weber.solve(form(groups), 3, **FAST).centers, weber.solve(groups, 3, **FAST).centers)


def test_a_flat_list_lies_on_a_line():
    assert weber.solve([1, 2, 100], 1).centers.tolist() == [[2]]


def test_the_columns_of_a_frame_are_chosen_as_in_a_file():
    frame = pd.DataFrame({"City": ["A", "B"], "Latitude": [0, 0], "LNG": [0, 90], "demand": [1, 3], "area": [5, 1]})
    quarter = 6371.0088 * np.pi / 2
    result = weber.solve(frame, 1)
    assert result.columns == ["LNG", "Latitude"]
    assert_allclose(result.centers, [[90, 0]], atol=1e-9)
    assert_allclose(result.objective, quarter)
    assert " B" in result.summary()
    assert_allclose(weber.solve(frame, 1, unit="miles").objective, quarter / 1.609344)
    assert_allclose(weber.solve(frame, 1, weights="area").objective, quarter)
    assert_allclose(weber.solve(frame, 1, weights=[7, 2]).objective, 2 * quarter)
    assert_allclose(weber.check(frame, [[0, 0]], weights=False).objective, quarter)
    assert_allclose(weber.solve(frame, 1, geographic=False).objective, 90)
    assert_allclose(weber.solve(frame, 1, columns=["area"], weights=False).objective, 4)
    assert_allclose(weber.solve([[0, 0], [90, 0]], 1, geographic=True).objective, quarter)
    assert_allclose(weber.check(frame, pd.DataFrame({"lat": [0], "lon": [90]})).objective, quarter)


def test_constraints_and_fixed_sites():
    points = [[0, 0], [10, 0]]
    model = {"center": [{}, {"inside": [{"kind": "ball", "center": np.array([10, 5]), "radius": 2}]}]}
    result = weber.solve(points, 2, fixed=[[0, 1]], model=model)
    assert_allclose(result.centers, [[0, 1], [10, 3]], atol=1e-6)
    assert result.facilities["fixed"].tolist() == [True, False]
    assert_allclose(weber.check(points, [[10, 0]], fixed=[[0, 1]]).objective, 1)
    assert_allclose(weber.check(points, result, fixed=[[0, 1]]).objective, 4)


def test_regions():
    shape = SimpleNamespace(__geo_interface__=square(3, 9))
    assert_allclose(weber.solve([[0, 0]], 1, inside=shape).centers, [[3, 3]])
    assert_allclose(weber.solve([[0, 0]], 1, inside=[shape, square(4, 20)]).centers, [[4, 4]])
    assert_allclose(weber.solve([[4, 6]], 1, outside=shape).centers, [[3, 6]], atol=1e-6)


def test_check_refutes_a_centre_with_a_better_one():
    result = weber.check([[0, 0], [1, 0], [5, 0]], [[4, 0]])
    assert (result.objective, result.status, result.verdict) == (8, "checked", "not-local")
    assert_allclose(result.optimality["better_centers"], [[1, 0]], atol=1e-6)


def test_sweep(groups, tmp_path):
    results = weber.sweep(groups, range(1, 5), **FAST)
    assert [len(result.centers) for result in results] == [1, 2, 3, 4]
    assert_allclose(results[2].objective, weber.solve(groups, 3, **FAST).objective)
    results.save(tmp_path / "sweep.json", within=20, target_share=1)
    assert json.loads((tmp_path / "sweep.json").read_text())["target"]["k"] == 3
    assert "k=4" in repr(results)


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        (["--seed", 5], {"seed": 5}),
        (["--gauge", "l1", "--threads", 1], {"gauge": "l1"}),
        (["--method", "abdca", "--max-iterations", 9], {"method": "abdca", "max_iterations": 9}),
        (["--method", "auto"], {"method": "auto"}),
        (["--method", "abdca", "--paper-preset"], {"method": "abdca", "paper_preset": True}),
    ],
)
@pytest.mark.filterwarnings("ignore:--effort is ignored")
def test_the_programs_result_for_the_same_seed(program, tmp_path, flags, options):
    points = np.random.default_rng(1).random((300, 2))
    np.savetxt(tmp_path / "points.txt", points)
    theirs = program("solve", tmp_path / "points.txt", "-k", 12, "--effort", 0.02, *flags)
    ours = weber.solve(points, 12, effort=0.02, **options)
    assert ours.centers.tolist() == theirs["centers"]
    assert ours.assignment.tolist() == theirs["assignment"]
    assert (ours.objective, ours.iterations, ours.status) == (
        theirs["objective"],
        theirs["iterations"],
        theirs["status"],
    )


def test_the_saving_against_a_start_is_saved(tmp_path):
    weber.solve([[0], [1], [10]], 1, init=[[10]]).save(tmp_path / "moved.json")
    assert json.loads((tmp_path / "moved.json").read_text())["baseline"] == {"objective": 19, "k": 1, "saving": 9}


def test_the_programs_result_file_for_a_plan(program, data, tmp_path):
    cities, fixed, lakes = data / "us_cities.csv", data / "warehouses.csv", data / "great_lakes.geojson"
    flags = ["--weight", "population", "--fixed", fixed, "--outside", lakes, "--within", 500, "--effort", 0.02]
    theirs = program("solve", cities, "-k", 6, *flags)
    options = {"weights": "population", "outside": lakes, "effort": 0.02}
    weber.solve(cities, 6, fixed=fixed, **options).save(tmp_path / "plan.json", within=500)
    assert json.loads((tmp_path / "plan.json").read_text()) == theirs
    frames = [pd.read_csv(path) for path in (cities, fixed)]
    assert weber.solve(frames[0], 6, fixed=frames[1], **options).centers.tolist() == theirs["centers"]


def test_saving(groups, tmp_path):
    result = weber.solve(groups, 3, **FAST)
    for extension in ["json", "csv", "geojson", "svg", "html"]:
        result.save(tmp_path / f"result.{extension}")
    assert weber.check(groups, tmp_path / "result.json").objective == result.objective
    assert_array_equal(pd.read_csv(tmp_path / "result.csv")["facility"], result.assignment)
    assert json.loads((tmp_path / "result.geojson").read_text())["type"] == "FeatureCollection"
    assert all("<svg" in (tmp_path / name).read_text("utf-8") for name in ["result.svg", "result.html"])
    with pytest.raises(ValueError, match="png"):
        result.save(tmp_path / "result.png")


def test_repr_and_pickle(groups):
    result = weber.solve(groups, 3, **FAST)
    assert f"objective={result.objective:.10g}" in repr(result)
    copy = pickle.loads(pickle.dumps(result))
    assert repr(copy) == repr(result)
    assert_array_equal(copy.assignment, result.assignment)
    with pytest.raises(ValueError, match="pickled"):
        copy.summary()


def test_options_for_reading(tmp_path):
    (tmp_path / "points.csv").write_text("x;y\n1,000;0\n4,000;4\n")
    assert weber.solve(tmp_path / "points.csv", 1, read={"decimal": "comma"}).objective == pytest.approx(5)
    with pytest.raises(ValueError, match="delimiter"):
        weber.solve(tmp_path / "points.csv", 1, read={"delimiter": ";"})
    with pytest.raises(FileNotFoundError, match="absent"):
        weber.solve(tmp_path / "absent.csv", 1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"points": [[0, 0], [1, np.nan]]}, "coordinate 1 of point 1 is NaN"),
        ({"points": np.ma.masked_equal([[0, 0], [1, 2]], 2)}, "coordinate 1 of point 1 is NaN"),
        ({"points": pd.DataFrame({"x": [0, 1], "y": pd.array([0, None])})}, r"row 2, column 2 \(y\): the cell"),
        ({"points": []}, "no points"),
        ({"points": np.empty((3, 0))}, "no points"),
        ({"points": [[0, 0], [1]]}, "not an array of real numbers"),
        ({"points": [["1", "2"]]}, "not an array of real numbers"),
        ({"points": [[1j, 2]]}, "complex"),
        ({"points": np.zeros((2, 2, 2))}, r"shape \(2, 2, 2\)"),
        ({"points": pd.DataFrame({"x": [0], "y": [0]}), "weights": "mass"}, "mass"),
        ({"points": [[0, 91]], "geographic": True}, "91"),
        ({"k": 0}, "k is 0"),
        ({"k": -1}, "k is -1"),
        ({"k": 1.5}, "k is 1.5"),
        ({"k": 3}, "2 distinct points"),
        ({"weights": [1, -1]}, "weight of point 1 is -1"),
        ({"weights": [1]}, "weights"),
        ({"weights": [0, 0]}, "no demand"),
        ({"weights": "demand"}, "no named columns"),
        ({"gauge": "l3"}, "l3"),
        ({"gauge": {"kind": "lp", "p": 0.5}}, "0.5"),
        ({"gauge": "l1", "geographic": True}, "planar"),
        ({"model": {"insde": []}}, "insde"),
        ({"fixed": [[0, 0, 0]]}, "dimension 3"),
        ({"inside": object()}, "inside cannot hold"),
        ({"method": "newton"}, "abdca-skip"),
        ({"unit": "feet"}, "`kilometers` or `miles`"),
        ({"seed": -1}, "seed is -1"),
        ({"time_limit": -1}, "time limit is -1"),
        ({"threads": 0}, "thread count"),
    ],
)
def test_bad_input_is_a_value_error_that_names_the_cause(arguments, message):
    with pytest.raises(ValueError, match=message):
        weber.solve(**{"points": [[0, 0], [1, 1]], "k": 1, **arguments})


def test_an_unknown_option_is_refused():
    with pytest.raises(TypeError, match="'weight'"):
        weber.solve([[0, 0]], 1, weight=[1])
    with pytest.raises(ValueError, match="range"):
        weber.sweep([[0, 0]], [1, 3])
