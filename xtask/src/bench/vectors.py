"""Times the estimator and the k-means libraries on one data set, and prints the figures as JSON.

Usage: vectors.py FOLDER REQUEST. The data is kept in FOLDER between calls. REQUEST is JSON with the name of the `data`,
the most `rows` to use, `k`, `cosine`, the `solvers` with the number of seeds for each, and whether to measure `extras`.
"""

import json
import multiprocessing
import re
import sys
import time
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path
from typing import Any

import faiss
import numpy as np
from scipy import sparse
from sklearn.cluster import KMeans, MiniBatchKMeans
from sklearn.preprocessing import normalize
from superkmeans import SuperKMeans

from weber import WeberClustering


def load(folder: Path, name: str) -> Any:
    dense, compressed = folder / f"{name}.npy", folder / f"{name}.npz"
    if not dense.exists() and not compressed.exists():
        from vector_data import DATA

        points = DATA[name]()
        if sparse.issparse(points):
            sparse.save_npz(compressed, points)
        else:
            np.save(dense, points)
    return np.load(dense) if dense.exists() else sparse.load_npz(compressed)


def fit(solver: str, points: Any, k: int, cosine: bool, seed: int) -> Any:
    """The centres. Every solver also labels all the points."""
    if solver == "faiss":
        # The minimum only silences a warning.
        model = faiss.Kmeans(points.shape[1], k, spherical=cosine, seed=seed, min_points_per_centroid=1)
        model.train(points)
        model.index.search(points, 1)
        return model.centroids
    if solver == "SuperKMeans":
        model = SuperKMeans(k, points.shape[1], angular=cosine, seed=seed)
        centers = model.train(points)
        model.assign(points, centers)
        return centers
    if solver in ("KMeans", "MiniBatchKMeans"):
        return (KMeans if solver == "KMeans" else MiniBatchKMeans)(k, random_state=seed).fit(points).cluster_centers_
    metric, effort = "cosine" if cosine else "euclidean", float(solver.removeprefix("effort "))
    return WeberClustering(k, metric=metric, effort=effort, random_state=seed).fit(points).cluster_centers_


def cost(points: Any, centers: Any, cosine: bool) -> float:
    """The sum of the distances to the nearest centres, in double precision."""
    centers, total = np.asarray(centers, np.float64), 0.0
    centers = normalize(centers) if cosine else centers
    for first in range(0, points.shape[0], 8192):
        block = points[first : first + 8192].astype(np.float64)
        if cosine:
            total += (1 - (normalize(block) @ centers.T).max(axis=1)).sum()
        else:
            squares = np.asarray((block.multiply(block) if sparse.issparse(block) else block**2).sum(axis=1)).ravel()
            keys = squares + ((centers**2).sum(axis=1) - 2 * (block @ centers.T)).min(axis=1)
            total += np.sqrt(keys.clip(0)).sum()
    return total


def timed(call: Callable[..., Any], *arguments: Any) -> tuple[float, Any]:
    # Idle thread pools spin for a moment, which would slow the next call.
    time.sleep(0.2)
    start = time.perf_counter()
    value = call(*arguments)
    return time.perf_counter() - start, value


def fastest(call: Callable[..., Any], *arguments: Any) -> float:
    return min(timed(call, *arguments)[0] for _ in range(3))


def extra_megabytes(solver: str, folder: Path, name: str, rows: int, k: int) -> float:
    """How far a fit raises the peak of the resident set. It needs Linux, and a new process."""

    def peak() -> float:
        return int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1000

    points = load(folder, name)[:rows]
    model = KMeans(k, init="random", n_init=1, max_iter=2) if solver == "KMeans" else WeberClustering(k)
    before = peak()
    model.fit(points)
    return peak() - before


def extras(points: Any, folder: Path, request: dict[str, Any]) -> dict[str, Any]:
    """The memory and the time of `predict`, ours before KMeans's, and the speed of a large matrix product."""
    k, memory = request["k"], []
    for solver in "Weber", "KMeans":
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            memory.append(pool.apply(extra_megabytes, (solver, folder, request["data"], request["rows"], k)))
    ours = WeberClustering(k, effort=0, random_state=0).fit(points)
    theirs = KMeans(k, init=ours.cluster_centers_, n_init=1, max_iter=1).fit(points)
    square = np.ones((min(3000, len(points)),) * 2, np.float32)
    return {
        "megabytes": memory,
        "predict": [fastest(model.predict, points) for model in (ours, theirs)],
        "peak_flops": 2 * len(square) ** 3 / fastest(np.matmul, square, square),
    }


def main(folder: Path, request: dict[str, Any]) -> None:
    points, k, cosine = load(folder, request["data"])[: request["rows"]], request["k"], request["cosine"]
    if cosine:
        points = normalize(points[np.asarray((points != 0).sum(axis=1)).ravel() > 0])
    fits: dict[str, list[dict[str, float]]] = {solver: [] for solver in request["solvers"]}
    for solver in fits:
        fit(solver, points[:600], 2, cosine, 0)
    # The solvers take turns, so that a slow spell of the machine affects them alike.
    for seed in range(1, max(request["solvers"].values()) + 1):
        for solver in (solver for solver, seeds in request["solvers"].items() if seed <= seeds):
            seconds, centers = timed(fit, solver, points, k, cosine, seed)
            fits[solver].append({"seconds": seconds, "cost": cost(points, centers, cosine)})
    versions = ", ".join(f"{name} {version(name)}" for name in ("faiss-cpu", "superkmeans", "scikit-learn"))
    more = extras(points, folder, request) if request["extras"] else None
    json.dump({"shape": points.shape, "fits": fits, "versions": versions, "extras": more}, sys.stdout)


if __name__ == "__main__":
    main(Path(sys.argv[1]), json.loads(sys.argv[2]))
