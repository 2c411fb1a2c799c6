import pickle
import tracemalloc

import dask.array as da
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from scipy.spatial.distance import cdist
from sklearn.cluster import KMeans
from sklearn.datasets import load_digits
from sklearn.preprocessing import normalize

import weber
from weber import WeberClustering

FORMS = {
    "float64": np.asarray,
    "float32": lambda X: X.astype(np.float32),
    "float32 by column": lambda X: np.asfortranarray(X, np.float32),
    "float32 with gaps": lambda X: np.repeat(X.astype(np.float32), 2, axis=1)[:, ::2],
    "csr": sparse.csr_matrix,
    "coo": lambda X: sparse.coo_array(X.astype(np.float32)),
}


@pytest.fixture(scope="module")
def digits():
    return load_digits().data


def estimator(n_clusters=10, **parameters):
    return WeberClustering(n_clusters, **{"random_state": 0, "effort": 0.1, **parameters})


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("metric", ["euclidean", "cosine"])
def test_every_form_agrees_with_scipy_and_beats_kmeans(digits, metric, form):
    X = FORMS[form](digits)
    model = pickle.loads(pickle.dumps(estimator(metric=metric, threads=-1).fit(X)))
    table = cdist(digits, model.cluster_centers_, metric)
    assert model.transform(X).dtype == model.cluster_centers_.dtype == np.float64
    assert_allclose(model.transform(X), table, rtol=1e-11)
    assert_array_equal([model.labels_, model.predict(X)], [table.argmin(axis=1)] * 2)
    assert_allclose([model.inertia_, model.objective_, -model.score(X)], table.min(axis=1).sum(), rtol=1e-12)
    assert (model.status_, model.verdict_) == ("converged", "local")
    means = KMeans(10, n_init=3, random_state=0).fit(normalize(digits) if metric == "cosine" else digits)
    assert model.inertia_ < cdist(digits, means.cluster_centers_, metric).min(axis=1).sum()


@pytest.mark.parametrize(("metric", "name"), [("manhattan", "cityblock"), ("chebyshev", "chebyshev")])
def test_other_metrics_on_float32(digits, metric, name):
    X = digits[:100, 20:30].astype(np.float32)
    model = estimator(3, metric=metric).fit(X)
    assert_allclose(model.transform(X), cdist(X, model.cluster_centers_, name))
    assert_allclose(model.inertia_, model.transform(X).min(axis=1).sum())


def test_float32_is_not_copied_by_the_package(digits):
    X = np.tile(digits.astype(np.float32), (10, 4))
    tracemalloc.start()
    estimator(2, effort=0).fit(X).predict(X)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < X.nbytes / 4


def test_a_result_does_not_change_with_the_callers_array(digits, tmp_path):
    X = digits[:50].astype(np.float32)
    result = weber.solve(X, 2, effort=0)
    result.save(tmp_path / "before.csv")
    X[:] = 0
    result.save(tmp_path / "after.csv")
    assert (tmp_path / "before.csv").read_text() == (tmp_path / "after.csv").read_text()


def test_a_matrix_too_large_to_make_dense(tmp_path):
    rows, width = np.arange(60_000), 200_000
    entries = np.r_[rows % 2 + 2.0, np.ones(60_000)], (np.r_[rows, rows], np.r_[rows % 2, 2 + 3 * rows])
    result = weber.solve(sparse.coo_array(entries, shape=(60_000, width)), 2, gauge="cosine", effort=0)
    assert len(set(result.assignment[::2])) == len(set(result.assignment[1::2])) == 1
    assert "cosine" in result.summary()
    result.save(tmp_path / "map.svg")
    assert "principal" in (tmp_path / "map.svg").read_text().lower()


def test_a_sparse_column_far_from_zero(digits):
    X = np.c_[digits, np.full(len(digits), 1e7)]
    assert estimator().fit(sparse.csr_array(X)).inertia_ < 1.002 * estimator().fit(digits).inertia_


def test_multiples_of_one_row_are_one_direction():
    with pytest.raises(ValueError, match="1 distinct"):
        weber.solve(np.outer(np.arange(1, 50), [1.0, 2, 3]), 2, gauge="cosine")


def test_unsorted_and_repeated_entries_are_added_up():
    X = sparse.csr_matrix(([1.0, 2.0, 2.0, 6.0], [2, 0, 2, 1], [0, 3, 4]), shape=(2, 3))
    assert weber.check(X, [[0, 0, 0]]).objective == pytest.approx(np.hypot(2, 3) + 6)
    assert_array_equal(X.indices, [2, 0, 2, 1])


@pytest.mark.parametrize("form", [np.array, sparse.csr_array])
def test_a_zero_sample_under_cosine_distance(form):
    X = form(np.array([[1.0, 0], [0, 0], [2, 0], [0, 3]]))
    with pytest.raises(ValueError, match="point 1 is zero"):
        weber.solve(X, 2, gauge="cosine")
    with pytest.warns(UserWarning, match="1 of 4 samples are zero, first in row 1"):
        model = estimator(2, metric="cosine").fit(X, sample_weight=[1, 5, 1, 1])
        assert (model.inertia_, model.score(X)) == (5, -1)
        assert_array_equal(model.labels_, model.predict(X))
        assert_array_equal(model.transform(X), [[1, 0], [1, 1], [1, 0], [0, 1]])


def test_a_zero_sample_is_an_outlier_where_its_distance_makes_it_one():
    X = np.array([[1.0, 0], [0, 0], [2, 0.1], [0, 3], [0.1, 2]])
    with pytest.warns(UserWarning, match="1 of 5 samples are zero"):
        model = estimator(2, metric="cosine", outliers=0.1).fit(X)
        assert list(model.labels_ == -1) == list(model.predict(X) == -1) == [False, True, False, False, False]
    assert model.inertia_ < 0.01


def test_a_zero_row_can_be_skipped():
    with pytest.warns(UserWarning, match="left out 1 of 3 rows"):
        result = weber.solve([[1.0, 0], [0, 0], [2, 0]], 1, gauge="cosine", skip_invalid=True)
    assert_array_equal(result.assignment, [0, -1, 0])


def test_precomputed_distances_are_k_medoids(digits):
    X, new, weights = digits[:40], digits[40:50], np.arange(40) % 3
    table = cdist(X, X, "cityblock")
    model = estimator(2, metric="precomputed").fit(table, sample_weight=weights)
    best = min(weights @ table[:, [a, b]].min(axis=1) for a in range(40) for b in range(a))
    assert model.inertia_ == -model.score(table, sample_weight=weights) == best
    assert model.cluster_centers_ is None
    expected = cdist(new, X[model.medoid_indices_], "cityblock")
    assert_array_equal(model.transform(cdist(new, X, "cityblock")), expected)
    assert_array_equal(model.predict(cdist(new, X, "cityblock")), expected.argmin(axis=1))
    assert_array_equal(model.labels_, model.predict(table))


@pytest.mark.parametrize(
    ("parameters", "form", "cause"),
    [
        ({"metric": "cosine", "gauge": "l1"}, np.array, "give only one"),
        ({"metric": "hamming"}, np.array, "must be one of"),
        ({"metric": "precomputed"}, np.array, "square"),
        ({"metric": "manhattan"}, sparse.csr_array, "sparse matrix needs the gauge l2 or cosine"),
        ({"candidates": "samples"}, sparse.csr_array, "must be dense"),
        ({"threads": -2}, np.array, "threads is -2"),
    ],
)
def test_refusals(digits, parameters, form, cause):
    with pytest.raises(ValueError, match=cause):
        estimator(2, **parameters).fit(form(digits[:9]))


@pytest.mark.parametrize("kind", ["<f2", "<f4", ">f8", "u1", "<i8"])
def test_the_program_reads_what_numpy_writes(digits, program, tmp_path, kind):
    X, path = digits[:700].astype(kind, order="F" if kind == "<i8" else "C"), tmp_path / "digits.npy"
    np.save(path, X)
    found = program("solve", path, "-k", 4, "--gauge", "cosine", "--effort", 0, "-o", tmp_path / "map.html")
    assert_allclose(found["objective"], cdist(digits[:700], found["centers"], "cosine").min(axis=1).sum())
    np.save(tmp_path / "centers.npy", found["centers"])
    checked = program("check", path, "--gauge", "cosine", "--centers", tmp_path / "centers.npy")
    assert (checked["objective"], checked["optimality"]["verdict"]) == (found["objective"], "local")


@pytest.mark.usefixtures("client")
@pytest.mark.parametrize("metric", ["euclidean", "cosine"])
def test_float32_on_dask(digits, metric):
    # Wide rows make the aggregate smaller than the data, so the passes have work to do.
    X = np.tile(digits, (3, 8)).astype(np.float32) + np.random.default_rng(0).random((5391, 512), np.float32)
    model = estimator(metric=metric).fit(da.from_array(X, (2000, 512)))
    table = cdist(X, model.cluster_centers_, metric)
    assert_allclose(model.inertia_, table.min(axis=1).sum(), rtol=1e-11)
    assert_array_equal(model.labels_.compute(), table.argmin(axis=1))
    assert_allclose(model.transform(da.from_array(X, (2000, 512))).compute(), table, rtol=1e-11)
    assert model.inertia_ < 1.005 * estimator(metric=metric).fit(X).inertia_
