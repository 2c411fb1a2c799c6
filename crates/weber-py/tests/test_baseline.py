"""`baseline=`, `compare` and the notebook's view, against plain formulas."""

import html
import json
import pickle
import re
import warnings

import dask.array as da
import numpy as np
import pandas as pd
import pytest

import weber

TOWNS = pd.DataFrame(
    {
        "name": ["Ashby", "Brill", "Corve", "Dunmow", "Elmet"],
        "x": [0, 10, 100, 110, 300],
        "y": 0,
        "demand": [10, 5, 8, 6, 1],
        "depot": ["Oak", "Pine", "Rowan", "Pine", "Rowan"],
    }
)
TODAY = pd.DataFrame({"name": ["Oak", "Pine", "Rowan"], "x": [0, 50, 100], "y": 0})


def apart(points, sites, order):
    return np.linalg.norm(points[:, None] - sites[None], ord=order, axis=2)


@pytest.mark.parametrize("seed", range(40))
def test_every_figure_agrees_with_a_plain_formula(seed):
    random = np.random.default_rng(seed)
    points, weights = random.uniform(0, 100, (30, 2)), random.integers(1, 9, 30).astype(float)
    sites = pd.DataFrame(random.uniform(0, 100, (9, 2)), columns=["x", "y"])
    sites = sites.assign(
        name=[f"S{at}" for at in range(9)], rent=random.uniform(0, 900, 9), fee=random.uniform(0, 20, 9)
    )
    # The last site is not a candidate, and the first may be fixed.
    today = sites.iloc[[8, *random.permutation(np.arange(1, 8))[: random.integers(1, 4)], 0]]
    has_rent, has_fee, has_fixed, has_supply, has_limit, is_assigned = random.random(6) < 0.5
    plants, order = random.uniform(0, 100, (2, 2)), random.choice([1, 2])
    options = {
        "opening_cost": "rent" if has_rent else None,
        "handling_cost": "fee" if has_fee else None,
        "fixed": sites.iloc[:1] if has_fixed else None,
        "capacity": 0.45 * weights.sum() if has_limit else None,
        **({"suppliers": plants, "inbound_rate": 0.2} if has_supply else {}),
    }
    distances = apart(points, today[["x", "y"]].to_numpy(), order)
    inbound = has_supply * 0.2 * apart(today[["x", "y"]].to_numpy(), plants, order).min(axis=1)
    fees = has_fee * today["fee"].to_numpy()
    serving = random.integers(0, len(today), 30) if is_assigned else (0.7 * distances + inbound + fees).argmin(axis=1)
    names, trips = today["name"].to_numpy()[serving], distances[np.arange(30), serving]
    common = {"weights": weights, "candidates": sites[:8], "rate": 0.7, "gauge": f"l{order}", "within": [20, 40]}
    with warnings.catch_warnings(action="ignore"):
        plan = weber.solve(points, 3, baseline=today, assigned=names if is_assigned else None, **common, **options)
        assert plan.objective == weber.solve(points, 3, **common, **options).objective

    costs = {
        "transport": 0.7 * weights @ trips,
        "opening": has_rent * today["rent"].iloc[: len(today) - has_fixed].sum(),
        "inbound": weights @ inbound[serving],
        "handling": weights @ fees[serving],
    }
    chosen, found = [f"S{max(row, 0)}" for row in plan.facilities["candidate"]], plan.baseline
    assert {part: found["costs"].get(part, 0) for part in costs} == pytest.approx(costs)
    assert found["saving"] == pytest.approx(sum(costs.values()) - plan.objective)
    assert (found["mean_distance"], found["max_distance"]) == pytest.approx(
        (weights @ trips / weights.sum(), trips.max())
    )
    for bands, own in [(found["bands"], trips), (plan.bands, plan.distances)]:
        assert [band["share"] for band in bands] == pytest.approx(
            [weights @ (own <= limit) / weights.sum() for limit in (20, 40)]
        )
    assert found["kept"] == [name for name in today["name"] if name in chosen]
    assert found["closed"] == [name for name in today["name"] if name not in chosen]
    assert found["opened"] == [name for name in chosen if name not in set(today["name"])]
    assert found["moved"] == pytest.approx(weights @ (names != np.array(chosen)[plan.assignment]))
    is_over = has_limit and np.bincount(serving, weights).max() > options["capacity"]
    assert ("violations" in found) == is_over


def test_a_column_a_list_and_an_index_all_say_who_serves_today(tmp_path):
    numbers = pd.Series([0, 1, 2, 1, 2.0])
    for points, baseline, assigned in [
        (TOWNS, TODAY, "depot"),
        (TOWNS, TODAY.set_index("name"), TOWNS["depot"]),
        (TOWNS, TODAY[["x", "y"]].to_numpy(), numbers),
    ]:
        plan = weber.solve(points, 3, baseline=baseline, assigned=assigned, within=[50, 5])
        assert (plan.baseline["objective"], plan.baseline["moved"]) == (760, 12)
    plan.save(tmp_path / "plan.json")
    assert json.loads((tmp_path / "plan.json").read_text())["baseline"] == plan.baseline
    assert pickle.loads(pickle.dumps(plan)).baseline == plan.baseline
    with pytest.warns(UserWarning, match="1 of 5 rows have no assigned"):
        assert weber.check(TOWNS, plan, baseline=TODAY, assigned=[*TOWNS["depot"][:4], None]).baseline["saving"] == 650
    assert weber.solve(TOWNS, 3, init=TODAY).baseline == {"objective": 310, "k": 3, "saving": 200}
    assert weber.solve(TOWNS, 3).baseline is None


@pytest.mark.parametrize(
    ("points", "options", "message"),
    [
        (TOWNS, {"assigned": "depot"}, "baseline="),
        (TOWNS, {"baseline": TODAY, "assigned": ["Oak"]}, "assigned facilities"),
        (TOWNS, {"baseline": TODAY, "assigned": ["Yew"] * 5}, '"Yew"'),
        (TOWNS, {"within": []}, "within is empty"),
        (da.zeros((4, 2)), {"baseline": [[0, 0]]}, "in memory"),
    ],
)
def test_what_cannot_be_compared_is_refused(points, options, message):
    with pytest.raises(ValueError, match=message):
        weber.solve(points, 1, **options)


def test_several_distances_on_dask():
    points = da.from_array(TOWNS[["x", "y"]].to_numpy(float), chunks=(2, 2))
    result = weber.check(points, [[0, 0]], within=[10, 100])
    assert [band["share"] for band in result.bands] == [0.4, 0.6]
    assert "60.0% of the demand is within 100" in result.summary()


def test_compare_takes_results_sweeps_files_and_names(tmp_path):
    sweep = weber.sweep(TOWNS, range(2, 5), opening_cost=100, within=10)
    assert [it.objective for it in sweep] == [510, 410, 450] and sweep.cheapest is sweep[1]
    sweep[0].save(tmp_path / "two.json")
    for comparison, names in [
        (weber.compare(tmp_path / "two.json", sweep[1]), [str(tmp_path / "two.json"), "plan 2"]),
        (weber.compare([sweep[0], sweep[1]]), ["plan 1", "plan 2"]),
        (weber.compare({"a": tmp_path / "two.json", "b": sweep[1]}), ["a", "b"]),
        (weber.compare(sweep), [f"plan 1, k = {k}" for k in (2, 3, 4)]),
    ]:
        assert [plan["name"] for plan in comparison.plans] == names
        assert (comparison.plans[1]["saving"], comparison.plans[1]["opened"]) == (100, ["near Elmet"])
    comparison.save(tmp_path / "all.xlsx")
    assert pd.read_excel(tmp_path / "all.xlsx", "Sites").iloc[-1].tolist() == ["Total", 30, 30, 30]
    with pytest.warns(UserWarning, match="differ in their demand"):
        assert "not ranked" in weber.compare(sweep[0], weber.solve(TOWNS[:4], 2, opening_cost=100)).summary()
    with pytest.raises(TypeError, match="not int"):
        weber.compare(sweep[0], 3)


def test_a_notebook_shows_the_same_report_in_a_sandbox(tmp_path):
    towns = TOWNS.replace("Elmet", '"></iframe><script>')
    plan, sweep = weber.solve(towns, 3, baseline=TODAY), weber.sweep(towns, range(1, 3))
    for shown in (plan, sweep, weber.compare(sweep)):
        shown.save(tmp_path / "page.html")
        frame = r'<iframe [^<>]*sandbox="allow-scripts"[^<>]* srcdoc="([^"<>]*)"></iframe>'
        found = re.fullmatch(frame, shown._repr_html_())
        assert html.unescape(found[1]) == (tmp_path / "page.html").read_text("utf-8")
    assert pickle.loads(pickle.dumps(plan))._repr_html_() is None
