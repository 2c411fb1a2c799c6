"""Locating, joining and summing rows, and the options for tables of costs."""

import warnings

import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import weber

PLACES = pd.DataFrame(
    {
        "zip": ["00612", "04105", "04105", "30159"],
        "country": ["US", "US", "DE", "DE"],
        "lat": [44.5, 43.75, 51.25, 50.5],
        "lon": [-69.5, -70.25, 12.25, 9.0],
    }
)
ORDERS = {
    "zip": ["612", "00612-4410", "4105", "04105", "30159"],
    "country": ["US", "USA", "Germany", "US", "DE"],
    "units": [2, 3, 4, 6, 1],
}


@pytest.fixture(autouse=True)
def no_warnings():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        yield


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame, dict])
def test_order_lines_give_the_answer_of_the_clean_table(frame):
    expected = weber.solve(PLACES.assign(units=[5, 6, 4, 1]), 2, weights="units")
    for weights in ("units", ORDERS["units"]):
        result = weber.solve(frame(ORDERS), 2, weights=weights, places=PLACES, sum_by=["zip", "country"])
        assert result.objective == pytest.approx(expected.objective)
        assert result.distances == pytest.approx(expected.distances[[0, 0, 2, 1, 3]], abs=1e-3)
        assert result.facilities["points"].sum() == 4


def test_a_stream_of_order_lines_is_read_once():
    options = {"weights": "units", "places": PLACES, "sum_by": "zip,country"}
    stream = pa.table(ORDERS).to_reader()
    assert weber.solve(stream, 2, **options).objective == weber.solve(ORDERS, 2, **options).objective


def test_postcodes_that_became_floats_are_found_and_gaps_are_invalid():
    orders = pd.DataFrame({"zip": [612, np.nan, 4105, 30159]})
    with pytest.raises(ValueError, match="row 2"):
        weber.solve(orders, 1, places=PLACES)
    with pytest.warns(UserWarning, match="cannot be located|left out 2"):
        result = weber.solve(orders, 2, places=PLACES, skip_invalid=True)
    assert list(result.assignment >= 0) == [True, False, False, True]


def test_sites_are_located_and_joined_by_their_index():
    sites = pd.DataFrame({"zip": ["612", "30159"]}, index=["West", "East"])
    rents = pd.DataFrame({"rent": [1.5, 1e6]}, index=["East", "West"])
    points = np.array([[9.0, 50.5], [9.0, 50.5]])
    result = weber.solve(points, geographic=True, candidates=sites, places=[PLACES], join=rents, opening_cost="rent")
    assert result.objective == pytest.approx(1.5)


def test_the_proof_of_a_sum_is_verified_again():
    options = {"weights": "units", "places": PLACES, "sum_by": "zip,country"}
    result = weber.solve(ORDERS, 2, gap=1e-6, **options)
    assert len(result.bound["prices"]) == 5
    assert weber.check(ORDERS, result, **options).bound["gap"] < 1e-5


def test_what_cannot_be_summed_or_located_is_refused():
    with pytest.raises(ValueError, match="in memory"):
        weber.solve(dd.from_pandas(pd.DataFrame(ORDERS), 1), 1, places=PLACES)
    with pytest.raises(ValueError, match="file or a data frame"):
        weber.solve(np.zeros((2, 2)), 1, sum_by="zip")
    with pytest.raises(ValueError, match="sum_by= names columns"):
        weber.solve(None, 1, costs=np.ones((2, 2)), sum_by="zip")
    with pytest.raises(ValueError, match="--places"):
        weber.solve(ORDERS, 1, place="zip")


def test_tables_of_costs_have_a_direction_and_may_be_half():
    assert weber.solve(costs=np.array([[1.0, 1, 1], [5, 0, 5]]), k=1, cost_rows="sites").objective == 3
    half = np.array([[0, 1, 4], [np.nan, 0, 3], [np.nan, np.nan, 0]])
    with pytest.warns(UserWarning, match="half of the table is empty"):
        assert weber.solve(costs=half, k=1).objective == 7
    assert weber.solve(costs=half, k=1, symmetric=True).objective == 4
    response = {"sources_to_targets": {"durations": [[30, 10], [40, None]]}}
    assert weber.solve(costs=response, k=1).objective == 70


@pytest.mark.parametrize("kind", [np.float32, np.float64])
def test_rounding_below_zero_is_zero(kind):
    vectors = np.random.default_rng(0).normal(size=(40, 7)).astype(kind)
    vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
    costs = 1 - vectors @ vectors.T
    assert costs.min() < 0
    assert weber.solve(costs=costs, k=1).objective == pytest.approx(costs.clip(0).sum(axis=0).min())


def test_an_instance_states_its_own_k(tmp_path):
    path = tmp_path / "graph.txt"
    path.write_text("4 3 2\n1 2 5\n2 3 1\n3 4 2\n")
    assert weber.solve(path).objective == 3
    assert weber.check(path, ["1"]).objective == 19
