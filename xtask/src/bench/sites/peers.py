"""Times a peer, and prints its package, its seconds and its objective as JSON. Imports are not timed.

Usage: peers.py sum|max|cover|fewest DEMAND COSTS SECONDS, or peers.py fasterpam|constrained FILE K SEED.
"""

import json
import sys
import time
from importlib import import_module
from importlib.metadata import version
from typing import Any

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist

Outcome = tuple[str, float, float | None]


def spopt(aim: str, demand: str, costs: str, seconds: float) -> Outcome:
    """The objective is None unless it is proved."""
    locate, pulp = import_module("spopt.locate"), import_module("pulp")
    weights, table = pd.read_csv(demand)["weight"].to_numpy(), pd.read_csv(costs, index_col=0).to_numpy()
    models: dict[str, Any] = {
        "sum": lambda: locate.PMedian.from_cost_matrix(table, weights, p_facilities=20),
        "max": lambda: locate.PCenter.from_cost_matrix(table, p_facilities=20),
        "cover": lambda: locate.MCLP.from_cost_matrix(table, weights, service_radius=12, p_facilities=20),
        "fewest": lambda: locate.LSCP.from_cost_matrix(table, service_radius=15),
    }
    start = time.perf_counter()
    problem = models[aim]().problem
    problem.solve(pulp.HiGHS(msg=False, timeLimit=seconds))
    elapsed = time.perf_counter() - start
    if problem.sol_status != pulp.LpSolutionOptimal:
        return "spopt", elapsed, None
    return (
        "spopt",
        elapsed,
        float(weights.sum() - problem.objective.value() if aim == "cover" else problem.objective.value()),
    )


def cluster(name: str, path: str, k: int, seed: int) -> Outcome:
    package = "kmedoids" if name == "fasterpam" else "k-means-constrained"
    peer = import_module(package.replace("-", "_"))
    start = time.perf_counter()
    points = pd.read_csv(path).to_numpy(dtype=float)
    if name == "fasterpam":
        found = peer.fasterpam(cdist(points, points), k, random_state=seed)
        centers = points[found.medoids[found.labels]]
    else:
        size = len(points) // k
        found = peer.KMeansConstrained(k, size_min=size, size_max=size, n_init=1, random_state=seed).fit(points)
        centers = found.cluster_centers_[found.labels_]
    return package, time.perf_counter() - start, float(np.linalg.norm(points - centers, axis=1).sum())


if __name__ == "__main__":
    name, first, second, third = sys.argv[1:]
    is_clustering = name in ("fasterpam", "constrained")
    package, seconds, objective = (
        cluster(name, first, int(second), int(third)) if is_clustering else spopt(name, first, second, float(third))
    )
    json.dump({"package": f"{package} {version(package)}", "seconds": seconds, "objective": objective}, sys.stdout)
