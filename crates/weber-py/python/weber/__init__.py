"""Place k facilities to minimise the total weighted distance from the points to their nearest facility.

>>> import weber
>>> weber.solve([[0, 0], [1, 0], [9, 9], [9, 7]], 2, gauge="l1", weights=[1, 5, 2, 1]).objective
3.0

`solve`, `check` and `sweep` take arrays, data frames, files and Dask collections. `WeberClustering` is the same solver
as a scikit-learn estimator. `costs` gives the table of travel costs that `solve` would use, and `compare` sets results
side by side.
"""

from typing import TYPE_CHECKING, Any

from ._api import check, costs, solve, sweep
from ._compare import Comparison, compare
from ._native import __version__
from ._result import Result, Sweep

if TYPE_CHECKING:
    from ._estimator import WeberClustering

__all__ = [
    "Comparison",
    "Result",
    "Sweep",
    "WeberClustering",
    "__version__",
    "check",
    "compare",
    "costs",
    "solve",
    "sweep",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        # scikit-learn is slow to import, and Dask's workers never need it.
        if name == "WeberClustering":
            from ._estimator import WeberClustering

            return WeberClustering
        raise AttributeError(f"module 'weber' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
