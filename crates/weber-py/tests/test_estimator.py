import pickle

import dask.array as da
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from scipy.spatial.distance import cdist
from sklearn.base import clone
from sklearn.cluster import KMeans
from sklearn.datasets import load_digits, load_iris, load_wine
from sklearn.exceptions import ConvergenceWarning
from sklearn.metrics import adjusted_rand_score
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import check_estimator

import weber
from weber import WeberClustering


def estimator(n_clusters=3, **parameters):
    return WeberClustering(n_clusters, random_state=0, effort=0.01, **parameters)


@pytest.mark.filterwarnings(
    "ignore::sklearn.exceptions.ConvergenceWarning", "ignore::sklearn.exceptions.SkipTestWarning"
)
@pytest.mark.filterwarnings("ignore:.*samples are zero")
@pytest.mark.parametrize("metric", [None, "manhattan", "chebyshev", "cosine", "precomputed"])
def test_check_estimator(metric):
    reason = "As in KMeans, repeating a sample changes the random choices, and with them the order of the centres."
    excused = {f"check_sample_weight_equivalence_on_{kind}_data": reason for kind in ("dense", "sparse")}
    if metric == "precomputed":
        excused["check_clustering"] = "It passes features, not distances, whatever the estimator's tags say."
    results = check_estimator(WeberClustering(metric=metric, effort=0.01), expected_failed_checks=excused)
    assert sum(result["status"] == "passed" for result in results) > 45


def test_the_methods_agree_with_numpy(groups, distances):
    weights, new = np.arange(60), groups[::-1] + 0.25
    model = estimator(gauge="l1").fit(groups, sample_weight=weights)
    table = distances(new, model.cluster_centers_, 1)
    assert_allclose(model.transform(new), table)
    assert_array_equal(model.predict(new), table.argmin(axis=1))
    assert_allclose(model.score(new, sample_weight=weights), -table.min(axis=1) @ weights)
    assert_array_equal(model.labels_, model.predict(groups))
    assert_allclose(model.objective_, -model.score(groups, sample_weight=weights))
    with pytest.raises(ValueError, match="weight of point 0"):
        model.score(new, sample_weight=-np.ones(60))


def test_an_integer_random_state_is_the_seed():
    points = np.random.default_rng(0).random((200, 2))
    model = WeberClustering(9, random_state=4, effort=0.01).fit(points)
    assert_array_equal(model.cluster_centers_, weber.solve(points, 9, seed=4, effort=0.01).centers)


def test_weights_act_as_repeats(groups):
    weights = np.arange(60) % 4
    repeated = estimator().fit(np.repeat(groups, weights, axis=0))
    assert_allclose(estimator().fit(groups, sample_weight=weights).objective_, repeated.objective_)


def test_an_outlier_drags_the_mean_and_not_the_centre():
    points = [[-1, 0], [1, 0], [0, -1], [0, 1], [0, 0], [1000, 0]]
    assert KMeans(1).fit(points).cluster_centers_[0, 0] > 100
    assert_allclose(estimator(1).fit(points).cluster_centers_, [[0, 0]], atol=1e-3)


def test_an_asymmetric_gauge_survives_pickling_and_cloning():
    wind = {"gauge": {"kind": "ellipsoid", "matrix": np.eye(2), "center": [0.5, 0]}}
    model = pickle.loads(pickle.dumps(clone(estimator(1, model=wind)).fit([[0, 0]])))
    assert_allclose(model.transform([[-3, 0], [3, 0]]), [[2], [6]])


def test_geographic_distances():
    model = estimator(1, geographic=True).fit([[179, 0]])
    assert_allclose(model.transform([[-179, 0]]), [[6371.0088 * np.radians(2)]])


def test_in_a_pipeline_and_a_grid_search(groups):
    frame = pd.DataFrame(groups, columns=["id", "weight"])
    pipeline = make_pipeline(StandardScaler(), estimator()).set_output(transform="pandas")
    search = GridSearchCV(pipeline, {"weberclustering__n_clusters": [1, 3]}, cv=2).fit(frame)
    assert search.best_params_ == {"weberclustering__n_clusters": 3}
    assert search.best_estimator_[-1].feature_names_in_.tolist() == ["id", "weight"]
    assert search.transform(frame).columns.tolist() == [f"weberclustering{index}" for index in range(3)]


def test_too_few_distinct_samples_leave_clusters_empty():
    with pytest.warns(ConvergenceWarning, match="2 distinct"):
        model = estimator().fit([[0, 0], [0, 0], [1, 1], [1, 1]])
    assert (model.cluster_centers_.shape, model.objective_, set(model.labels_)) == ((3, 2), 0, {0, 1})


def test_centres_in_a_frame_are_matched_by_name():
    X = pd.DataFrame({"b": [0, 0], "a": [0, 10]})
    for fixed in [X[1:], X[1:][["a", "b"]]]:
        assert weber.WeberClustering(2, fixed=fixed).fit(X).objective_ == 0


def test_latitude_may_come_first():
    X = pd.DataFrame({"latitude": [50, 50], "longitude": [0, 20]})
    model = weber.WeberClustering(1, geographic=True, fixed=[[50, 0]]).fit(X)
    expected = 2 * 6371.0088 * np.arcsin(np.cos(np.radians(50)) * np.sin(np.radians(10)))
    assert model.cluster_centers_.tolist() == [[50, 0]]
    assert [model.objective_, -model.score(X), model.transform(X)[1, 0]] == pytest.approx([expected] * 3)


@pytest.mark.parametrize("init", ["k-means++", "random"])
def test_it_takes_what_kmeans_takes(init):
    X = [[0, 0], [6, 8]]
    model = weber.WeberClustering(1, init=init).fit(X, sample_weight=3.0)
    assert [model.objective_, -model.score(X, sample_weight=3)] == pytest.approx([30, 30])
    assert isinstance(model.n_iter_, int)


@pytest.mark.parametrize("load", [load_iris, load_wine, load_digits])
def test_outliers_leave_the_clusters_of_clean_data(load):
    X, classes = load(return_X_y=True)
    k, bad = len(set(classes)), np.random.default_rng(0).choice(len(X), round(0.01 * len(X)), replace=False)
    clean = adjusted_rand_score(classes, WeberClustering(k, random_state=0).fit_predict(X))
    X[bad] *= 100
    model = WeberClustering(k, outliers=0.02, random_state=0).fit(X)
    assert adjusted_rand_score(classes, model.labels_) >= clean - 0.05
    assert set(model.labels_[bad]) == {-1} and np.sum(model.labels_ < 0) == int(0.02 * len(X))
    kept = np.sort(model.transform(X).min(axis=1))[: len(X) - int(0.02 * len(X))]
    assert_allclose([model.objective_, -model.score(X), model.outlier_distance_], [kept.sum(), kept.sum(), kept[-1]])
    assert_array_equal(model.predict(X), model.labels_)


def test_outliers_are_found_in_every_form_of_samples(client, groups):
    X = np.r_[groups, [[900.0, -700.0]]] + 1
    for data, options in [
        (sparse.csr_array(X), {}),
        (da.from_array(X, chunks=(20, 2)), {}),
        (X, {"candidates": "samples"}),
        (X, {"capacity": 20}),
        (X, {"metric": "cosine"}),
        (cdist(X, X), {"metric": "precomputed"}),
    ]:
        model = WeberClustering(3, outliers=0.02, random_state=0, **options).fit(data)
        assert np.flatnonzero(np.asarray(model.labels_) < 0).tolist() == [60]
        assert_array_equal(model.predict(data), model.labels_)
        assert_allclose(model.score(data), -model.objective_)
