"""Times `WeberClustering(k).fit(X)` and `KMeans(k, n_init=1).fit(X)`, and prints each seed's figures as JSON.

Usage: shapes.py SHAPE POINTS DIMENSION K P SEEDS, where P is that of the lp norm.
"""

import json
import sys
import time
from collections.abc import Callable
from importlib.metadata import version
from typing import Any

import numpy as np
from scipy.spatial.distance import cdist
from sklearn.cluster import KMeans
from sklearn.datasets import load_digits

from weber import WeberClustering

Shape = Callable[[np.random.Generator, int, int], Any]


def clusters(random: np.random.Generator, m: int, n: int) -> Any:
    means, spreads = random.uniform(-10, 10, (60, n)), random.uniform(0.3, 1.5, (60, 1))
    labels = random.choice(60, m, p=random.dirichlet(np.full(60, 3.0)))
    return means[labels] + spreads[labels] * random.normal(size=(m, n))


SHAPES: dict[str, Shape] = {
    "Digits": lambda _random, m, _n: load_digits().data[:m],
    "Uniform": lambda random, m, n: random.random((m, n)),
    "Gaussian": lambda random, m, n: random.normal(size=(m, n)),
    "Clusters": clusters,
}


def fit(estimator: Any, points: Any, p: float) -> dict[str, float]:
    # Idle thread pools spin for a moment, which would slow the next fit.
    time.sleep(0.2)
    start = time.perf_counter()
    centers = estimator.fit(points).cluster_centers_
    seconds = time.perf_counter() - start
    blocks = np.array_split(points, 1 + len(points) // 4096)
    return {"seconds": seconds, "cost": sum(cdist(block, centers, "minkowski", p=p).min(1).sum() for block in blocks)}


def main(shape: str, m: int, n: int, k: int, p: float, seeds: int) -> None:
    points = SHAPES[shape](np.random.default_rng(2024), m, n)
    gauge = {1: "l1", 2: "l2", np.inf: "linf"}.get(p, f"lp:{p}")
    for estimator in KMeans(2, n_init=1), WeberClustering(2):
        estimator.fit(points[:300])
    theirs = [fit(KMeans(k, n_init=1, random_state=seed), points, p) for seed in range(1, seeds + 1)]
    ours = [fit(WeberClustering(k, gauge=gauge, random_state=seed), points, p) for seed in range(1, seeds + 1)]
    json.dump({"version": version("scikit-learn"), "theirs": theirs, "ours": ours}, sys.stdout)


if __name__ == "__main__":
    shape, m, n, k, p, seeds = sys.argv[1:]
    main(shape, int(m), int(n), int(k), float(p), int(seeds))
