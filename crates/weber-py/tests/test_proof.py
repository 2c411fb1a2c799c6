import math
import pickle

import dask.array as da
import numpy as np
import pytest

import weber

SQUARE = [[0, 0], [1, 0], [0, 1], [1, 1]]
OPTIMUM = math.sqrt(2 + math.sqrt(3))


def test_a_gap_is_proved_and_checked_again(tmp_path):
    result = weber.solve(SQUARE, 2, gap="0.0001%")
    assert OPTIMUM * (1 - 1e-6) <= result.bound["lower"] <= OPTIMUM
    assert result.bound["prices"].shape == (4,)
    assert "no plan of 2 facilities, placed anywhere, costs less than 1.9318" in result.summary()
    result.save(tmp_path / "proof.json")
    for centers in (result, pickle.loads(pickle.dumps(result)), tmp_path / "proof.json"):
        again = weber.check(SQUARE, centers, gap=0.99).bound
        assert result.bound["priced"] * (1 - 1e-9) <= again["priced"] < 1.8857


def test_the_prices_prove_the_bound_by_the_plain_formula():
    points = np.random.default_rng(0).random((80, 2))
    bound = weber.solve(points, 5, gauge="l1", gap=1e-4).bound
    # Under l1 the most profitable site has, on each axis, the coordinate of some point.
    sites = np.stack(np.meshgrid(*points.T), -1).reshape(-1, 1, 2)
    earned = np.maximum(bound["prices"] - np.abs(sites - points).sum(-1), 0).sum(-1).max()
    exact = bound["prices"].sum() - 5 * earned
    assert 0.999 * exact <= bound["priced"] <= exact


def test_forged_prices_are_a_warning():
    result = weber.solve(SQUARE, 2, gap=1e-3)
    result.bound.update(priced=1.93, prices=np.full(4, 0.4825))
    with pytest.warns(UserWarning, match="states that its prices prove a bound of 1.93"):
        assert weber.check(SQUARE, result).bound["priced"] < 1.8857


def test_who_computes_a_bound_unasked():
    assert set(weber.solve(SQUARE, 2).bound) == {"lower", "gap", "priced"}
    assert weber.solve(SQUARE, 2, gap=False).bound is None
    assert weber.solve(SQUARE, 2, method="dca").bound is None
    assert weber.WeberClustering(2).fit(SQUARE).bound_ is None
    assert weber.WeberClustering(2, gap=1e-4).fit(SQUARE).bound_["gap"] <= 1e-4
    assert all(result.bound["gap"] <= 1e-3 for result in weber.sweep(SQUARE, range(1, 5), gap=1e-3))


@pytest.mark.parametrize("gap", [True, 1, -0.1, "tight", float("nan"), [0.1]])
def test_a_wrong_gap_is_refused(gap):
    with pytest.raises(ValueError, match="must be a fraction below 1"):
        weber.solve(SQUARE, 2, gap=gap)


def test_dask_has_no_bound_and_says_so():
    points = da.from_array(np.array(SQUARE, float), chunks=2)
    assert weber.solve(points, 2).bound is None
    with pytest.raises(ValueError, match="needs the points in memory"):
        weber.solve(points, 2, gap=0.01)
