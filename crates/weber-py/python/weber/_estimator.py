"""The solver as a scikit-learn estimator."""

import numbers
import warnings
from typing import Any, Literal, Self, TypeAlias

import numpy as np
from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, ClusterMixin, TransformerMixin
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils.validation import check_is_fitted, check_non_negative, check_random_state, validate_data

from . import _convert, _frames, _kernels, _native, _zero_rows
from ._api import Gauge, Method, Model, Unit, check, solve
from ._demand import Features
from ._result import Result

Metric: TypeAlias = Literal["euclidean", "manhattan", "chebyshev", "cosine", "precomputed"]

#: The gauge for each of scikit-learn's names. A precomputed table needs none.
_GAUGES = {"euclidean": "l2", "manhattan": "l1", "chebyshev": "linf", "cosine": "cosine", "precomputed": "l2"}


class WeberClustering(ClassNamePrefixFeaturesOutMixin, TransformerMixin, ClusterMixin, BaseEstimator):  # type: ignore[misc]
    """Clustering that minimises the sum of distances, not of their squares.

    An outlier pulls the centre of its cluster no harder than any other sample does. But an outlier that is far enough
    away gets a cluster of its own, as it does in `KMeans`, unless `outliers` lets it be left out.

    Every column of `X` is a feature. `X` may be a sparse matrix, under l2 or cosine distance. Under those two, large
    float32 arrays of 16 or more features are read in place. `X` may also be a Dask array or data frame; labels and
    distances are then lazy arrays. Results are float64.

    Parameters
    ----------
    n_clusters : int, default 8
        The number of clusters, including the fixed centres.
    metric : {"euclidean", "manhattan", "chebyshev", "cosine", "precomputed"}, optional
        The distance by its name in scikit-learn, in place of `gauge`. Under cosine distance the centres have length 1,
        and a sample that is zero has the distance 1, and the label 0 or that of an outlier, with a warning; on Dask or
        with limits on size it is an error. With "precomputed" this is k-medoids: `X` has the distance from each sample
        to each training sample.
    gauge : str or dict, default "l2"
        The distance: "l2", "l1", "linf", "lp:P", "cosine", or a model's `gauge` table. A gauge in `model` replaces
        "l2".
    random_state : int, RandomState or None, default None
        An integer is the `seed` of `weber.solve`. Otherwise a seed is drawn from the generator.
    geographic : bool, default False
        Whether the two features are longitude then latitude, at great-circle distance. If their names show that
        latitude comes first, that order is used.
    gap : float or None, default None
        Continue until the answer is proved to be within this relative gap of the global optimum. With None, no bound
        is computed.
    candidates : array, data frame or "samples", optional
        The centres are chosen among these. With "samples" this is k-medoids.
    capacity, min_load : float, optional
        The maximum and minimum weight of a cluster, which without weights is its size. `labels_` respects these limits,
        but `predict` ignores them.
    outliers : float, optional
        The share of the weight, such as 0.02, that may be left out of every cluster. Those samples have the label -1,
        and the centres ignore them.
    unit, model, fixed, inside, outside, method, init, effort, time_limit, max_iterations, threads
        As in `weber.solve`. Centres in a frame are matched to the features by name. `init` may also be "k-means++" or
        "random", which both leave the start to the solver.

    Attributes
    ----------
    cluster_centers_ : ndarray of shape (n_clusters, n_features)
        None if the distances are precomputed.
    labels_ : ndarray of shape (n_samples,)
    objective_, inertia_ : float
        The weighted sum of the distances from the samples to their centre. The distances are not squared.
    outlier_distance_ : float
        With `outliers`, the longest distance of a kept sample, or else infinity. `predict` gives -1 beyond it.
    status_, verdict_ : str
        The `status` and the `verdict` of the result: why the search stopped, and whether it is at a local optimum.
    medoid_indices_ : ndarray of shape (n_clusters,)
        With `candidates` or precomputed distances, the row of each centre among them; -1 for a fixed one.
    bound_ : dict or None
        The `bound` of the result, if `gap` was given.
    n_iter_ : int
        The `iterations` of the result.
    n_features_in_ : int
    feature_names_in_ : ndarray of shape (n_features,)
        Only if `X` has names that are all strings.
    """

    # Whether the features are latitude then longitude.
    _is_reversed = False
    # Defaults for estimators that were pickled without these attributes.
    metric: Metric | None = None
    gap: float | None = None
    candidates: Any = None
    capacity: Any = None
    min_load: Any = None
    outliers: float | None = None

    def __init__(
        self,
        n_clusters: int = 8,
        *,
        metric: Metric | None = None,
        gauge: Gauge = "l2",
        random_state: Any = None,
        geographic: bool = False,
        unit: Unit | None = None,
        model: Model | None = None,
        fixed: Any = None,
        inside: Any = None,
        outside: Any = None,
        method: Method = "search",
        init: Any = None,
        effort: float = 1.0,
        time_limit: float | None = None,
        max_iterations: int | None = None,
        threads: int | None = None,
        gap: float | None = None,
        candidates: Any = None,
        capacity: Any = None,
        min_load: Any = None,
        outliers: float | None = None,
    ) -> None:
        self.n_clusters = n_clusters
        self.metric = metric
        self.gauge = gauge
        self.random_state = random_state
        self.geographic = geographic
        self.unit = unit
        self.model = model
        self.fixed = fixed
        self.inside = inside
        self.outside = outside
        self.method = method
        self.init = init
        self.effort = effort
        self.time_limit = time_limit
        self.max_iterations = max_iterations
        self.threads = threads
        self.gap = gap
        self.candidates = candidates
        self.capacity = capacity
        self.min_load = min_load
        self.outliers = outliers

    def fit(self, X: Any, y: object = None, sample_weight: Any = None) -> Self:
        """Find the centres. `y` is ignored.

        With fewer distinct samples than clusters it warns, as `KMeans` does, and repeats the last centre.
        """
        X = self._points(X, reset=True)
        sample_weight = _broadcast_weights(sample_weight, X)
        k = _convert.count(self.n_clusters, "n_clusters")
        if X.shape[0] < k and self.fixed is None:
            raise ValueError(f"n_samples={X.shape[0]} should be >= n_clusters={k}")
        # scikit-learn's checks match the wording of these two messages.
        if sample_weight is not None and not _convert.is_dask(sample_weight) and not np.asarray(sample_weight).any():
            raise ValueError("every sample weight is zero")
        options = self._options()
        fit = self._choose_medoids if self._is_precomputed() else self._place_centers
        if self.capacity is None and self.min_load is None:
            result, kept = _zero_rows.without(X, sample_weight, lambda X, it: fit(X, k, {**options, "weights": it}))
        else:
            # Adding zero samples to a cluster afterwards could break its limits, so they are refused.
            result, kept = fit(X, k, {**options, "weights": sample_weight}), None
        padding = [(0, k - len(result.centers)), (0, 0)]
        self.cluster_centers_: Any = (
            None if self._is_precomputed() else np.pad(self._reordered(result.centers), padding, mode="edge")
        )
        self.outlier_distance_ = float(result.facilities["max_distance"].max()) if self.outliers else np.inf
        zero_label = self._zero_label()
        self.labels_ = _zero_rows.restored(result.assignment, kept, zero_label)
        zero_cost = _zero_rows.cost(sample_weight, kept) if zero_label == 0 else 0.0
        self.objective_ = self.inertia_ = result.objective + zero_cost
        self.status_, self.verdict_, self.bound_ = result.status, result.verdict, result.bound
        if "candidate" in result.facilities:
            rows = result.facilities["candidate"]
            is_shifted = kept is not None and isinstance(self.candidates, str) and self.candidates == "samples"
            self.medoid_indices_ = (
                np.where(rows < 0, rows, np.flatnonzero(np.asarray(kept))[rows]) if is_shifted else rows
            )
        elif hasattr(self, "medoid_indices_"):
            del self.medoid_indices_
        self.n_iter_ = result.iterations
        self._distance = result._distance
        self._n_features_out = k
        return self

    def predict(self, X: Any) -> Any:
        """The index of each sample's nearest centre, or -1 if that is beyond `outlier_distance_`."""
        X, blocks = self._fitted(X)
        if self._is_precomputed():
            table = X[:, self.medoid_indices_]
            return self._without_outliers(table.argmin(axis=1).astype(np.int32), table.min(axis=1))
        if blocks is not None:
            return self._without_outliers(*blocks.nearest(*self._centers()))
        labels, kept = _zero_rows.without(
            X, None, lambda X, _: self._without_outliers(*_kernels.nearest(X, *self._centers(), self._threads()))
        )
        return _zero_rows.restored(labels, kept, self._zero_label())

    def transform(self, X: Any) -> Any:
        """The distance of each sample from each centre."""
        return self._table(X)

    def _table(self, X: Any) -> Any:
        X, blocks = self._fitted(X)
        if self._is_precomputed():
            return X[:, self.medoid_indices_].astype(np.float64)
        if blocks is not None:
            return blocks.table(*self._centers())
        table, kept = _zero_rows.without(X, None, lambda X, _: _kernels.table(X, *self._centers(), self._threads()))
        return _zero_rows.restored(table, kept, 1)

    def score(self, X: Any, y: object = None, sample_weight: Any = None) -> float:
        """The negative of the objective on `X`, so that higher is better. `y` is ignored."""
        if self.outliers:
            # On a line, these points are at the same distances from 0.
            line = self._table(X).min(axis=1, keepdims=True)
            weights = _broadcast_weights(sample_weight, line)
            return -check(
                line, [[0.0]], weights=weights, outliers=self.outliers, gap=False, threads=self.threads
            ).objective
        X, blocks = self._fitted(X, sample_weight)
        if blocks is not None:
            return -float(blocks.weighted_sum(*self._centers()))
        weights = _broadcast_weights(sample_weight, X)
        if self._is_precomputed():
            nearest = X[:, self.medoid_indices_].min(axis=1, keepdims=True)
            return -_kernels.weighted_sum(nearest, weights, np.zeros((1, 1)), self._distance, None, self._threads())
        total, kept = _zero_rows.without(
            X, weights, lambda X, weights: _kernels.weighted_sum(X, weights, *self._centers(), None, self._threads())
        )
        return -(total + _zero_rows.cost(weights, kept))

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.pairwise = tags.input_tags.positive_only = self._is_precomputed()
        gauge = self.gauge if self.metric is None else self.metric
        needs_dense = self.geographic or any(it is not None for it in (self.candidates, self.capacity, self.min_load))
        tags.input_tags.sparse = gauge in ("l2", "euclidean", "cosine") and self.method == "search" and not needs_dense
        return tags

    def _place_centers(self, X: Any, k: int, options: dict[str, Any]) -> Result:
        names = self._names()
        points = Features(X, names[::-1] if names and self._is_reversed else names, borrow=True)
        if isinstance(self.candidates, str) and self.candidates == "samples":
            options["candidates"] = X if _convert.is_dask(X) or _convert.is_sparse(X) else points
        try:
            return solve(points, k, **options)
        except ValueError as error:
            # A model may constrain each centre separately, and a repeated centre could break its constraint.
            if not hasattr(error, "_surplus") or self.model is not None:
                raise
            warnings.warn(f"{error}; some clusters are empty", ConvergenceWarning, stacklevel=5)
            return solve(points, k - error._surplus, **options)

    def _choose_medoids(self, X: Any, k: int, options: dict[str, Any]) -> Result:
        if X.shape[0] != X.shape[1]:
            raise ValueError(f"precomputed distances must be a square matrix, but X has shape {X.shape}")
        if self.geographic or not (
            self.candidates is None or (isinstance(self.candidates, str) and self.candidates == "samples")
        ):
            raise ValueError('with metric="precomputed" the samples are the candidates, and they have no coordinates')
        options.update(costs=X, candidates=None)
        return solve(None, k, **options)

    def _zero_label(self) -> int:
        """The label of a sample that is zero, and so at the cosine distance 1 from every centre."""
        return int(self._without_outliers(np.int32(0), 1.0))

    def _without_outliers(self, labels: Any, distances: Any) -> Any:
        # The margin keeps the farthest sample of the fit, however its distance is rounded.
        limit = getattr(self, "outlier_distance_", np.inf) * (1 + 1e-6)
        return labels if limit == np.inf else np.where(distances > limit, np.int32(-1), labels)

    def _is_precomputed(self) -> bool:
        return isinstance(self.metric, str) and self.metric == "precomputed"

    def _centers(self) -> tuple[Any, str]:
        """The centres in the solver's order of coordinates, and the distance to them."""
        return self._reordered(self.cluster_centers_), self._distance

    def _threads(self) -> int | None:
        return _convert.threads(self.threads)

    def _names(self) -> list[str] | None:
        return list(self.feature_names_in_) if hasattr(self, "feature_names_in_") else None

    def _reordered(self, points: Any) -> Any:
        """Converts coordinates from the order of the features to the solver's order, or back."""
        return points[:, ::-1] if self._is_reversed else points

    def _points(self, X: Any, *, reset: bool) -> Any:
        """The checked samples, with longitude first."""
        X = self._checked(X, reset=reset)
        if reset:
            is_pair = bool(self.geographic) and X.shape[1] == 2
            self._is_reversed = is_pair and _native.Dataset(np.zeros((1, 2)), None, self._names(), False).north_first
        return self._reordered(X)

    def _checked(self, X: Any, *, reset: bool) -> Any:
        if self._is_precomputed():
            if _convert.is_dask(X):
                raise ValueError("precomputed distances must be in memory; compute them first")
            X = validate_data(self, X, dtype=[np.float64, np.float32], reset=reset)
            check_non_negative(X, "WeberClustering with precomputed distances")
            return X
        if not _convert.is_dask(X):
            # The solver checks that the numbers are finite, and is faster at it.
            kinds = {"dtype": [np.float64, np.float32], "accept_sparse": "csr", "ensure_all_finite": False}
            return validate_data(self, X, reset=reset, **kinds)
        if X.ndim != 2:
            raise ValueError(f"Expected a 2D array, got {X.ndim}D instead")
        # An empty frame or array of the same columns is checked, so that nothing is computed.
        is_frame = _convert.is_frame(X)
        validate_data(self, X._meta if is_frame else np.empty((0, X.shape[1])), reset=reset, skip_check_array=True)
        return X.astype("float64").to_dask_array() if is_frame else X

    def _fitted(self, X: Any, weights: Any = None) -> tuple[Any, Any]:
        """The checked samples, and their blocks if they are on Dask."""
        check_is_fitted(self)
        X = self._points(X, reset=False)
        if not _convert.is_dask(X):
            return X, None
        from ._dask import Blocks

        return X, Blocks.of_array(X, _broadcast_weights(weights, X))

    def _options(self) -> dict[str, Any]:
        options = self.get_params(deep=False)
        state = options.pop("random_state")
        options["seed"] = state if isinstance(state, numbers.Integral) else check_random_state(state).randint(2**31 - 1)
        del options["n_clusters"]
        metric = options.pop("metric")
        if metric is not None:
            if not isinstance(metric, str) or metric not in _GAUGES:
                raise ValueError(f"metric is {metric!r}; it must be one of {', '.join(_GAUGES)}")
            if not (isinstance(self.gauge, str) and self.gauge == "l2"):
                raise ValueError("metric and gauge both set the distance; give only one")
            options["gauge"] = _GAUGES[metric]
        elif isinstance(self.gauge, str) and self.gauge == "l2":
            del options["gauge"]
        if isinstance(self.effort, numbers.Real) and self.effort == 1:
            # Passing the default would raise a warning with the methods that ignore it.
            del options["effort"]
        if isinstance(self.init, str) and self.init in ("k-means++", "random"):
            del options["init"]
        for key in ("fixed", "init", "candidates") if self._is_reversed else ():
            given = options.get(key)
            if not (given is None or isinstance(given, Result) or _convert.is_path(given) or _frames.table(given, key)):
                options[key] = self._reordered(_convert.matrix(given, key))
        return {**options, "gap": False if self.gap is None else self.gap}


def _broadcast_weights(weights: Any, X: Any) -> Any:
    """Expands a single number to a weight for every sample."""
    if not isinstance(weights, numbers.Real) or weights is False:
        return weights
    return np.ones_like(X[:, 0], float) * weights if _convert.is_dask(X) else np.full(X.shape[0], float(weights))
