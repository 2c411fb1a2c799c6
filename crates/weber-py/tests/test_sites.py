"""Candidates, travel costs and capacities: against HiGHS, and from every form of argument."""

import dask.array as da
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.spatial.distance import cdist

import weber
from weber import WeberClustering


def highs(table, weights, k=None, opening=0.0, least=None, most=None, loads=None, split=False, longest=False):
    """The optimum by the textbook model, with a variable for each pair, each site and the longest; or None."""
    m, n = table.shape
    routes = np.isfinite(table)
    costs = np.where(routes, table, 0)

    def rows(pairs, sites=None, radius=None):
        height = pairs.shape[0]
        rest = [
            sparse.csr_array((height, n)) if sites is None else sites,
            np.zeros((height, 1)) if radius is None else radius,
        ]
        return sparse.hstack([pairs, *map(sparse.csr_array, rest)])

    by_point = sparse.kron(sparse.eye(m), np.ones((1, n)))
    limits = [
        LinearConstraint(rows(by_point), 1, 1),
        LinearConstraint(rows(sparse.eye(m * n), -sparse.kron(np.ones((m, 1)), sparse.eye(n))), ub=0),
        LinearConstraint(rows(sparse.csr_array((1, m * n)), np.ones((1, n))), k or 1, k or n),
    ]
    if longest:
        limits.append(LinearConstraint(rows(by_point.multiply(costs.ravel()), None, -np.ones((m, 1))), ub=0))
    if most is not None:
        used = sparse.kron(loads[None], sparse.eye(n))
        limits += [
            LinearConstraint(rows(used, -np.diag(most)), ub=0),
            LinearConstraint(rows(used, -np.diag(least)), lb=0),
        ]
    objective = np.r_[(weights[:, None] * costs).ravel() * (not longest), np.broadcast_to(opening, n), float(longest)]
    whole = np.r_[np.full(m * n, most is not None and not split), np.ones(n), 0]
    bounds = Bounds(0, np.r_[routes.ravel(), np.ones(n), np.inf])
    found = milp(objective, constraints=limits, integrality=whole, bounds=bounds, options={"mip_rel_gap": 1e-9})
    assert found.status in (0, 2)
    return found.fun


def table_of(random, m, n, missing):
    """Distances that are stretched unevenly, so that they are not metric."""
    table = cdist(random.random((m, 2)), random.random((n, 2))) * random.uniform(1, 1.6, (m, n))
    return np.where(random.random((m, n)) < missing, np.inf, table)


def assert_optimal(result, best):
    assert result.objective == pytest.approx(best, rel=1e-6, abs=1e-9)
    assert best * (1 - 2e-6) <= result.bound["lower"] <= best * (1 + 1e-7) + 1e-9


@pytest.mark.parametrize("seed", range(4))
def test_middling_problems_agree_with_highs(seed):
    random = np.random.default_rng(seed)
    table, weights = table_of(random, 70, 24, 0.1 * seed), random.uniform(1, 9, 70)
    opening, reach = random.uniform(3, 12, 24), 1.1 * table.min(1).max()
    given = {"costs": table, "weights": weights, "gap": 1e-7}
    assert_optimal(weber.solve(k=6, **given), highs(table, weights, 6))
    assert_optimal(weber.solve(opening_cost=opening, **given), highs(table, weights, None, opening))
    assert_optimal(weber.solve(k=5, objective="cover", within=0.25, **given), highs(1.0 * (table > 0.25), weights, 5))
    near = np.where(table <= reach, table, np.inf)
    fewest = weber.solve(max_distance=reach, **given)
    assert len(fewest.centers) == fewest.bound["least_k"] == round(highs(near, 0 * weights, None, 1.0))
    assert_optimal(fewest, highs(near, weights, len(fewest.centers)))
    assert_optimal(
        weber.solve(costs=table[:30, :12], k=5, objective="max"), highs(table[:30, :12], weights[:30], 5, longest=True)
    )


@pytest.mark.parametrize("split", [False, True])
def test_capacities_agree_with_highs(split):
    outcomes = []
    for seed in range(40):
        random = np.random.default_rng(seed)
        m, n = random.integers(6, 16), random.integers(3, 8)
        table, weights, loads = table_of(random, m, n, seed % 3 * 0.2), random.uniform(1, 9, m), random.uniform(1, 5, m)
        k = random.integers(2, n + 1) if seed % 2 else None
        most = random.uniform(0.7, 1.8, n) * loads.sum() / (k or 0.7 * n)
        least, opening = most * random.uniform(0, 0.9, n) * (seed % 4 < 2), random.uniform(0, 6, n)
        best = highs(table, weights, k, opening, least, most, loads, split)
        limits = {"capacity": most, "min_load": least, "load": loads, "split": split}
        outcomes.append(best is not None)
        if best is None:
            with pytest.raises(ValueError, match=r"no solution|no site has a route"):
                weber.solve(k=k, costs=table, weights=weights, opening_cost=opening, **limits)
            continue
        result = weber.solve(k=k, costs=table, weights=weights, opening_cost=opening, gap=1e-7, **limits)
        assert_optimal(result, best)
        parts = np.eye(len(result.centers))[result.assignment]
        for row, facility, fraction in result.splits:
            parts[row, facility] = fraction
        sites = result.facilities["candidate"]
        assert loads @ parts == pytest.approx(result.facilities["used"]) and parts.sum(1) == pytest.approx(1)
        assert np.all(least[sites] - 1e-9 <= loads @ parts) and np.all(loads @ parts <= most[sites] + 1e-9)
    assert 20 < sum(outcomes) < 40


def test_costs_are_joined_by_ids_from_any_frame():
    wide = pd.DataFrame({"N": [2, 3, 12], "S": [9, np.nan, 1]}, index=["a", "b", "c"])
    long = wide.stack().rename_axis(["customer", "depot"]).rename("minutes")
    demand = pd.DataFrame({"demand": [1, 5, 5]}, index=["c", "a", "b"])
    sites = pd.DataFrame({"code": ["S", "N"], "rent": [30, 2]})
    for costs in (wide, wide.reset_index(), long.to_frame(), long.reset_index()):
        result = weber.solve(demand, costs=costs, candidates=sites, opening_cost="rent")
        assert (result.costs, list(result.facilities["site"])) == ({"transport": 37, "opening": 2}, ["N"])
        assert result.centers.shape == (1, 0) and list(result.distances) == [12, 2, 3]
    assert weber.check(demand, result, costs=wide).objective == 37
    assert weber.solve(demand, 2, costs=wide, fixed=["S"]).facilities["fixed"].tolist() == [True, False]
    assert [it.objective for it in weber.sweep(None, range(1, 3), costs=wide)] == [17, 6]
    lost = weber.solve(demand, 1, costs=wide, candidates=["S", "N"], fixed=["S"], objective="cover", within=9)
    assert (lost.objective, list(lost.assignment)) == (5, [0, 0, -1]) and "No route" in lost.summary()
    with pytest.raises(ValueError, match=r'ids do not match.*"z"'):
        weber.solve(demand.rename(index={"a": "z"}), 1, costs=wide)
    with pytest.raises(ValueError, match="k is None"):
        weber.solve(demand, costs=wide)


def test_the_estimator_finds_medoids_and_keeps_sizes():
    points = np.random.default_rng(1).lognormal(size=(120, 3))
    medoids = WeberClustering(4, candidates="samples", random_state=0).fit(points)
    assert np.array_equal(medoids.cluster_centers_, points[medoids.medoid_indices_])
    assert medoids.objective_ == pytest.approx(weber.solve(points, 4, candidates=points, gap=1e-7).bound["lower"])
    equal = WeberClustering(4, capacity=32, min_load=29, random_state=0).fit(points)
    assert np.bincount(equal.labels_).min() >= 29 and np.bincount(equal.labels_).max() <= 32
    assert equal.objective_ == pytest.approx(
        np.linalg.norm(points - equal.cluster_centers_[equal.labels_], axis=1).sum()
    )
    assert np.array_equal(equal.predict(points), cdist(points, equal.cluster_centers_).argmin(1))


def test_dask_takes_candidates_and_opening_costs_and_refuses_the_rest():
    random = np.random.default_rng(2)
    points, sites = random.random((30_000, 2)), random.random((40, 2))
    lazy = da.from_array(points, chunks=(8000, 2))
    for options in (
        {"candidates": sites, "opening_cost": random.uniform(100, 300, 40)},
        {"opening_cost": 500, "effort": 0.1},
    ):
        result = weber.solve(lazy, **options)
        assert result.costs["transport"] == pytest.approx(cdist(points, result.centers).min(1).sum())
        assert result.objective == pytest.approx(weber.solve(points, **options).objective, rel=5e-3)
    for options in ({"capacity": 1e4}, {"objective": "max"}, {"costs": np.ones((3, 3))}):
        with pytest.raises(ValueError, match="in memory"):
            weber.solve(lazy, 4, **options)
