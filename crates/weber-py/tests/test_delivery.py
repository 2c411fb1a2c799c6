"""Unit costs, a minimum share and unserved demand: against HiGHS and closed forms."""

import json
from dataclasses import dataclass, replace
from itertools import combinations, product

import dask.array as da
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse.csgraph import dijkstra
from scipy.spatial.distance import cdist

import weber

NEW = ["handling", "suppliers", "proportions", "share", "price", "outliers"]
OLD = ["opening", "capacity", "split", "min_load", "max_distance", "fixed"]
#: Each new term alone, and with every other that it goes with.
TERMS = [(it,) for it in NEW] + [
    pair
    for pair in combinations(NEW + OLD, 2)
    if pair[0] in NEW and pair not in [("price", "outliers"), ("suppliers", "proportions")]
]
TERMS += [
    ("handling", "proportions", "share", "price", "opening", "capacity", "fixed"),
    ("suppliers", "share", "outliers", "split", "min_load", "max_distance"),
]
PARTS = ["transport", "opening", "inbound", "handling"]


@dataclass
class Case:
    """A problem as the options of `weber.solve`. Without candidates there are free centres."""

    points: np.ndarray
    options: dict

    @classmethod
    def random(cls, terms, seed, points, sites=None, dimension=2):
        random = np.random.default_rng([seed, *"".join(terms).encode()])
        place = lambda count: random.integers(0, 60, (count, dimension)).astype(float)  # noqa: E731
        each = lambda low, high: random.uniform(low, high, sites)  # noqa: E731
        weights, size = random.integers(1, 9, points).astype(float), 7.0 * dimension
        k = int(random.integers(2, 4))
        suppliers = {"suppliers": place(2), "inbound_rate": random.choice([0.3, 1.0, 2.5])}
        capacity = {"capacity": each(1.0, 1.5) * weights.sum() / k}
        choices = {
            "handling": {"handling_cost": each(0, 2 * size)},
            "suppliers": suppliers,
            "proportions": {**suppliers, "supplier_weight": random.uniform(1, 3, 2)},
            "share": {
                "min_share": random.uniform(0.4, 0.85),
                "within": size * random.uniform(0.6, 1.4) * (1.5 if sites else 1),
            },
            "price": {"unserved_cost": size * random.uniform(1.5, 6)},
            "outliers": {"outliers": random.uniform(0.05, 0.3)},
            "opening": {"opening_cost": each(5, 25) * size, "k": None},
            "capacity": capacity,
            "split": {**capacity, "split": True},
            "min_load": {"min_load": each(0.4, 0.8) * weights.sum() / k},
            "max_distance": {"max_distance": size * random.uniform(1.8, 3)},
            "fixed": {"fixed": place(1) + 0.5},
        }
        options = {"k": k, "weights": weights, "rate": 2.0, **({"candidates": place(sites)} if sites else {})}
        for term in terms:
            options.update(choices[term])
        return cls(place(points), options)

    def distance(self, places, sites):
        return cdist(places, sites, "cityblock" if self.options.get("gauge") == "l1" else "euclidean")

    def amounts(self, name, default, sites, for_fixed=True):
        """A term's value at the fixed facilities and then at the `sites`. A list does not apply to the fixed ones."""
        value, fixed = self.options.get(name, default), len(self.options.get("fixed", []))
        return np.r_[
            np.full(fixed, value if for_fixed and np.ndim(value) == 0 else default), np.broadcast_to(value, len(sites))
        ]

    def inbound(self, places):
        if "suppliers" not in self.options:
            return np.zeros(len(places))
        trips, shares = self.distance(self.options["suppliers"], places), self.options.get("supplier_weight")
        return self.options["inbound_rate"] * (trips.min(0) if shares is None else shares @ trips / shares.sum())

    def optimum(self, sites=None, copies=1):
        """The optimum by HiGHS, or None. Up to `copies` facilities may stand on each of the `sites`."""
        given, weights = self.options, self.options["weights"]
        sites = given["candidates"] if sites is None else np.repeat(sites, copies, axis=0)
        fixed = given.get("fixed", sites[:0])
        places = np.r_[fixed, sites]
        table, (m, n) = self.distance(self.points, places), (len(self.points), len(places))
        unit = self.amounts("handling_cost", 0, sites) + self.inbound(places)
        capacity = np.minimum(self.amounts("capacity", np.inf, sites), weights.sum())

        # The variables are the assignment of each pair, the open sites, and the unserved points.
        def rows(pairs=None, opened=None, unserved=None, lb=-np.inf, ub=np.inf):
            parts = [None if it is None else sparse.csr_array(it) for it in (pairs, opened, unserved)]
            height = next(it.shape[0] for it in parts if it is not None)
            blocks = [
                sparse.csr_array((height, size)) if it is None else it
                for it, size in zip(parts, (m * n, n, m), strict=True)
            ]
            return LinearConstraint(sparse.hstack(blocks), lb, ub)

        loads, near = sparse.kron(weights[None], sparse.eye(n)), table <= given.get("within", np.inf) + 1e-9
        left = 1.0 if "unserved_cost" in given else given.get("outliers", 0)
        limits = [
            rows(sparse.kron(sparse.eye(m), np.ones((1, n))), None, sparse.eye(m), 1, 1),
            rows(sparse.eye(m * n), -sparse.kron(np.ones((m, 1)), sparse.eye(n)), ub=0),
            rows(None, np.ones((1, n)), lb=given["k"] or 1, ub=given["k"] or n),
            rows(loads, -np.diag(capacity), ub=0),
            rows(loads, -np.diag(self.amounts("min_load", 0, sites)), lb=0),
            rows((weights[:, None] * near).reshape(1, -1), lb=given.get("min_share", 0) * weights.sum()),
            rows(unserved=weights[None], ub=left * weights.sum()),
        ]
        costs = np.r_[
            (weights[:, None] * (given["rate"] * table + unit)).ravel(),
            self.amounts("opening_cost", 0, sites, for_fixed=False),
            weights * given.get("unserved_cost", 0),
        ]
        is_whole = not given.get("split")
        lowest = np.r_[np.zeros(m * n), np.arange(n) < len(fixed), np.zeros(m)]
        highest = np.r_[(table <= given.get("max_distance", np.inf) + 1e-9).ravel(), np.ones(n + m)]
        whole = np.r_[np.full(m * n, is_whole), np.ones(n), np.full(m, is_whole)]
        exact = {"mip_rel_gap": 1e-9}
        found = milp(costs, constraints=limits, integrality=whole, bounds=Bounds(lowest, highest), options=exact)
        assert found.status in (0, 2)
        return found.fun

    def solve(self, **more):
        return weber.solve(self.points, **{**self.options, **more})

    def confirm(self, result):
        """Recomputes every cost, and every limit but those on load, from the centres and the assignment."""
        given, weights, facilities = self.options, self.options["weights"], result.facilities
        parts = np.eye(len(result.centers) + 1)[result.assignment][:, :-1]
        parts[[row for row, _, _ in result.splits]] = 0
        for row, facility, fraction in result.splits:
            parts[row, facility] = fraction
        flows, table = weights[:, None] * parts, self.distance(self.points, result.centers)
        loads, total = flows.sum(0), weights.sum()
        assert facilities["load"] == pytest.approx(loads)
        assert facilities["transport_cost"] == pytest.approx(given["rate"] * (flows * table).sum(0), abs=1e-9)
        assert facilities["inbound_cost"] == pytest.approx(loads * self.inbound(result.centers), abs=1e-9)
        assert result.unserved == pytest.approx(
            {"points": np.sum(result.assignment < 0), "weight": total - loads.sum()}
        )
        price = given.get("unserved_cost", 0) * result.unserved["weight"]
        assert result.costs == pytest.approx(
            {**{it: facilities[f"{it}_cost"].sum() for it in PARTS}, "unserved": price}
        )
        assert sum(result.costs.values()) == pytest.approx(result.objective)
        assert "unserved_cost" in given or result.unserved["weight"] <= given.get("outliers", 0) * total + 1e-9
        near = table <= given.get("within", np.inf) * (1 + 1e-8)
        assert flows[near].sum() >= given.get("min_share", 0) * total - 1e-9
        assert not flows[table > given.get("max_distance", np.inf) * (1 + 1e-8)].any()


@pytest.mark.parametrize("terms", TERMS, ids="+".join)
def test_candidates_agree_with_highs(terms):
    solved = 0
    for seed in range(8):
        case = Case.random(terms, seed, points=12, sites=6)
        if "fixed" in terms:
            case.options["k"] = case.options["k"] and case.options["k"] + 1
        if (best := case.optimum()) is None:
            with pytest.raises(ValueError, match="no solution"):
                case.solve()
            continue
        result, solved = case.solve(gap=1e-7), solved + 1
        case.confirm(result)
        assert result.objective == pytest.approx(best, rel=1e-6)
        assert best * (1 - 2e-6) <= result.bound["lower"] <= best * (1 + 1e-7)
        assert result.verdict != "not-local"
    assert solved > 0


def on_a_grid(case):
    """The optimum of free centres on a line, or under l1 without a limit on distance, where a known grid holds one."""
    given = case.options
    anchors = np.r_[case.points, given.get("suppliers", case.points[:0])]
    reach = [given[name] * sign for name in ("within", "max_distance") if name in given for sign in (-1, 1)]
    anchors = np.vstack([anchors, *(case.points + it for it in reach)])
    copies = (given["k"] or 3) if "capacity" in given or "min_load" in given else 1
    return case.optimum(np.array(list(product(*map(np.unique, anchors.T)))), copies)


@pytest.mark.parametrize("terms", TERMS, ids="+".join)
def test_free_centres_agree_with_highs_where_a_grid_holds_an_optimum(terms):
    has_distance = {"share", "max_distance"} & set(terms)
    solved = 0
    for seed in range(3):
        dimension = 1 if has_distance or seed else 2
        case = Case.random(terms, seed, points=8 if dimension == 1 else 5, dimension=dimension)
        case.options["gauge"] = "l1"
        if (best := on_a_grid(case)) is None:
            with pytest.raises((ValueError, RuntimeError), match="no solution"):
                case.solve()
            continue
        result, solved = case.solve(), solved + 1
        case.confirm(result)
        assert result.objective == pytest.approx(best, rel=1e-6)
        assert result.bound["lower"] <= best * (1 + 1e-7)
        # The relaxation lets points be split, and ignores minimum loads.
        assert result.bound["lower"] >= 0.5 * best or {"capacity", "min_load"} & set(terms)
        assert result.verdict != "not-local"
    assert solved > 0


@pytest.mark.parametrize("terms", [("share",), ("share", "outliers"), ("share", "capacity"), ("share", "max_distance")])
def test_the_fewest_sites_for_a_share_agree_with_highs(terms):
    for seed in range(8):
        case = Case.random(terms, seed, points=14, sites=8)
        optima = [replace(case, options={**case.options, "k": k}).optimum() for k in range(1, 9)]
        fewest = next((k for k, best in enumerate(optima, 1) if best is not None), None)
        if fewest is None:
            with pytest.raises(ValueError, match="no solution"):
                case.solve(k=None)
            continue
        result = case.solve(k=None, gap=1e-7)
        assert len(result.centers) == result.bound["least_k"] == fewest
        assert result.objective == pytest.approx(optima[fewest - 1], rel=1e-6)


@pytest.mark.parametrize(("sites", "split"), [(7, False), (7, True), (None, False), (None, True)])
def test_covering_with_capacities_agrees_with_highs(sites, split):
    for seed in range(6):
        case = Case.random(["capacity"], seed, points=11, sites=sites, dimension=2 if sites else 1)
        within = 16.0 if sites else 8.0
        case.options.update(capacity=0.6 * case.options["capacity"], split=split)
        # The uncovered weight is the cost of unserved demand at a price of 1, if travel within reach is free.
        same = replace(case, options={**case.options, "rate": 0, "unserved_cost": 1, "max_distance": within})
        best, result = same.optimum() if sites else on_a_grid(same), case.solve(objective="cover", within=within)
        assert result.objective == pytest.approx(best) == result.unserved["weight"]
        assert result.bound["lower"] <= best * (1 + 1e-7)
        assert np.all(result.facilities["load"] <= result.facilities["capacity"] * (1 + 1e-9))
        assert np.all(result.distances[result.assignment >= 0] <= within * (1 + 1e-8))


@pytest.mark.parametrize("sites", [None, 25])
def test_terms_that_change_nothing_give_the_plain_answer(sites):
    case = Case.random([], 0, points=300, sites=sites)
    plain = case.solve(k=6)
    for terms in (
        {"suppliers": [[0, 0], [70, 20]], "inbound_rate": 0},
        {"handling_cost": 0},
        {"min_share": 0, "within": 3},
        {"outliers": 0},
        {"unserved_cost": 1e12},
    ):
        result = case.solve(k=6, **terms)
        assert (result.objective, result.centers.tolist()) == (plain.objective, plain.centers.tolist())
        assert (result.assignment.tolist(), result.verdict) == (plain.assignment.tolist(), plain.verdict)
        assert result.bound["lower"] == pytest.approx(plain.bound["lower"])


def test_a_supplier_pulls_like_a_point_with_the_inbound_weight():
    # Three equal pulls meet at 120°. A pull of √2 against two of 1 leaves a right angle between those.
    for inbound_rate, height in [(0.5, 3**-0.5), (0.5**0.5, 1.0), (0.99, 5.0), (0.0, None)]:
        result = weber.solve([[-1, 0], [1, 0]], 1, suppliers=[[0, 5], [0, -40]], inbound_rate=inbound_rate, gap=1e-7)
        best = 2.0 if height is None else 2 * np.hypot(1, height) + 2 * inbound_rate * (5 - height)
        assert result.objective == pytest.approx(best, rel=1e-9) and result.verdict == "local"
        assert best * (1 - 1e-6) <= result.bound["lower"] <= best
        assert height is None or result.centers[0] == pytest.approx([0, height], abs=1e-4)
        assert result.facilities["supplier"].tolist() == [0]


@pytest.mark.parametrize("geographic", [False, True])
def test_at_the_full_rate_the_suppliers_are_the_best_places(geographic):
    random = np.random.default_rng(0)
    points, suppliers = random.uniform(-60, 60, (400, 2)), random.uniform(-50, 50, (3, 2))
    direct = weber.check(points, suppliers, geographic=geographic).objective
    result = weber.solve(points, 5, suppliers=suppliers, handling_cost=2, geographic=geographic)
    assert result.objective == pytest.approx(direct + 800, rel=1e-9)
    assert result.objective * (1 - 1e-8) <= result.bound["lower"] <= result.objective
    assert "--inbound-rate" in result.summary()


def test_an_asymmetric_gauge_measures_from_the_supplier_to_the_facility():
    # Moving right costs 1, and moving left costs 4. Both trips are measured towards the facility.
    gauge = {"kind": "polytope", "vertices": [[1], [-0.25]]}
    result = weber.solve([[0.0]], 1, suppliers=[[10.0]], inbound_rate=1, gauge=gauge, gap=1e-6)
    assert (result.objective, result.centers.tolist()) == (pytest.approx(10), [[pytest.approx(10)]])
    result = weber.solve([[10.0]], 1, suppliers=[[0.0]], inbound_rate=3, gauge=gauge, gap=1e-6)
    assert (result.objective, result.centers.tolist()) == (pytest.approx(30), [[pytest.approx(10)]])
    assert 29.99 <= result.bound["lower"] <= 30


def test_a_minimum_share_pulls_the_centre_to_the_edge_of_a_disc():
    points, weights = [[0, 0], [6, 8], [-30, -40]], [6, 3, 1]
    result = weber.solve(points, 1, weights=weights, min_share="90%", within=7)
    assert result.centers[0] == pytest.approx([1.8, 2.4]) and result.objective == pytest.approx(18 + 21 + 53)
    assert result.share_within(7) == pytest.approx(0.9) and result.bound["lower"] <= result.objective
    with pytest.raises(ValueError, match="no solution"):
        weber.solve(points, 1, weights=weights, min_share=0.9, within=4.9)
    assert len(weber.solve(points, weights=weights, min_share=0.9, within=4.9).centers) == 2


def test_each_free_centre_has_its_own_capacity():
    points = np.repeat([[0.0, 0.0], [10.0, 0.0], [30.0, 0.0]], [2, 5, 3], axis=0)
    result = weber.solve(points, capacity=[3, 2, 5])
    assert (result.objective, result.centers[:, 0].tolist()) == (0, [30, 0, 10])
    assert result.facilities["capacity"].tolist() == [3, 2, 5]
    # One of the five points at 10 has to go to the centre at 0.
    assert weber.solve(points, 3, capacity=[3, 3, 4]).objective == pytest.approx(10)
    with pytest.raises(ValueError, match="capacities"):
        weber.solve(points, 2, capacity=[3, 2, 5])


def test_a_check_finds_what_a_plain_optimum_gives_away():
    points = np.random.default_rng(3).uniform(0, 10, (60, 2))
    plain = weber.solve(points, 3)
    for terms in ({"suppliers": [[0, 0]], "inbound_rate": 0.4}, {"unserved_cost": 2}, {"outliers": 0.2}):
        checked = weber.check(points, plain, **terms)
        assert checked.verdict == "not-local"
        assert weber.check(points, checked.optimality["better_centers"], **terms).objective < checked.objective
        solved = weber.solve(points, 3, **terms)
        assert solved.verdict == "local"
        for step in np.random.default_rng(0).normal(0, 1e-3, (20, 3, 2)):
            assert weber.check(points, solved.centers + step, gap=False, **terms).objective >= solved.objective


def test_on_roads_the_goods_travel_from_the_supplier():
    random = np.random.default_rng(0)
    pairs = {(a, (a + 1) % 30) for a in range(30)} | {(a, b) for a, b in random.integers(0, 30, (60, 2)) if a != b}
    edges = pd.DataFrame(sorted(pairs), columns=["source", "target"]).assign(cost=random.integers(1, 99, len(pairs)))
    trips = dijkstra(sparse.coo_array((edges.cost, (edges.source, edges.target))).tocsr())
    demand = pd.DataFrame({"node": range(30)})
    for direction, outward in [("from-facility", trips), ("to-facility", trips.T)]:
        delivered = outward + 0.4 * trips[[4, 21]].min(0)[:, None]
        best = min(delivered[list(sites)].min(0).sum() for sites in combinations(range(30), 3))
        given = {"roads": edges, "oneway": True, "direction": direction, "suppliers": [4, 21], "inbound_rate": 0.4}
        assert weber.solve(demand, 3, **given).objective == pytest.approx(best)


def test_a_site_without_a_route_from_the_suppliers_cannot_open():
    edges = pd.DataFrame({"source": [0, 1, 2], "target": [2, 2, 3], "cost": [1, 5, 2]})
    given = {"roads": edges, "oneway": True, "suppliers": [1], "inbound_rate": 2}
    with pytest.warns(UserWarning, match="cut off"):
        result = weber.solve(pd.DataFrame({"node": [2, 3]}), 1, **given)
    assert (result.objective, result.facilities["site"].tolist()) == (12, ["1"])
    with pytest.raises(ValueError, match="no route from the suppliers"):
        weber.solve(pd.DataFrame({"node": [2, 3]}), 2, fixed=[0], **given)


def test_columns_of_frames_give_the_programs_answer(program, data, tmp_path):
    cities = pd.read_csv(data / "us_cities.csv")
    plots = cities.head(20)[["name", "lat", "lon"]].assign(wage=np.arange(20) * 9.0)
    ports = pd.DataFrame({"name": ["West", "East"], "lat": [33.7, 40.7], "lon": [-118.3, -74.1], "tons": [3, 1]})
    plots.to_csv(tmp_path / "plots.csv", index=False)
    ports.to_csv(tmp_path / "ports.csv", index=False)
    terms = {"handling_cost": "wage", "supplier_weight": "tons", "inbound_rate": 0.2, "outliers": "3%"}
    ours = weber.solve(cities, 4, weights="population", candidates=plots, suppliers=ports, **terms)
    flags = [it for name, value in terms.items() for it in (f"--{name.replace('_', '-')}", value)]
    files = ["--candidates", tmp_path / "plots.csv", "--suppliers", tmp_path / "ports.csv"]
    theirs = program("solve", data / "us_cities.csv", "-k", 4, "--weight", "population", *files, *flags)
    assert (ours.costs, ours.unserved) == (theirs["costs"], theirs["unserved"])
    assert ours.assignment.tolist() == [-1 if it is None else it for it in theirs["assignment"]]


@pytest.mark.usefixtures("client")
@pytest.mark.parametrize(
    "terms",
    [
        {"suppliers": [[0, 0], [1, 0.5]], "inbound_rate": 0.4, "handling_cost": 0.1, "unserved_cost": 0.45},
        {
            "suppliers": [[0, 0], [1, 0.5]],
            "supplier_weight": [1, 2],
            "inbound_rate": 0.4,
            "opening_cost": 300,
            "k": None,
        },
        {"candidates": np.random.default_rng(1).random((30, 2)), "handling_cost": np.linspace(0, 0.3, 30)},
        {"outliers": 0.1},
        {"outliers": 0.1, "geographic": True},
    ],
)
def test_dask_gives_the_costs_and_the_assignment_of_memory(terms, tmp_path):
    points = np.random.default_rng(2).random((150_000, 2))
    options = {"k": 4, "effort": 0.1, "gap": False, **terms}
    result = weber.solve(da.from_array(points, chunks=(40_000, 2)), **options)
    assert result.objective == pytest.approx(weber.solve(points, **options).objective, rel=5e-3)
    del options["k"], options["effort"]
    same, assignment = weber.check(points, result, **options), result.assignment.compute()
    assert result.costs == pytest.approx(same.costs, rel=1e-4)
    assert np.sum(assignment != same.assignment) <= 5 and np.sum(assignment < 0) == result.unserved["points"]
    assert np.bincount(assignment + 1)[1:].tolist() == result.facilities["points"].tolist()
    result.save(tmp_path / "result.json", within=0.2)
    saved = json.loads((tmp_path / "result.json").read_text())
    assert saved["within"]["share"] == result.share_within(0.2) == pytest.approx(same.share_within(0.2), abs=1e-4)
    assert "150,000 points" in result.summary()


def test_a_heavy_point_at_the_margin_gives_way_to_light_ones():
    # A tenth of the weight must be served. The heavy point is nearer than the light ones, but they cost less in all.
    points, weights = np.r_[1.0, np.linspace(1.5, 2, 100), 1000.0], np.r_[900.0, np.ones(100), 0.0]
    result = weber.check(points, [[0.0]], weights=weights, outliers=0.9)
    assert result.objective == pytest.approx(175) and result.assignment[0] == -1


def test_outliers_cannot_make_room_for_a_point_that_is_too_heavy():
    with pytest.raises(ValueError, match="no solution"):
        weber.solve([0, 1, 2], 2, weights=[1, 1, 18], capacity=11, outliers=0.2)
    assert weber.solve([0, 1, 2], 2, weights=[1, 1, 18], capacity=11, outliers=0.9).assignment[2] == -1
