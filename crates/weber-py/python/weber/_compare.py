"""`compare`, and what it returns."""

import json
import warnings
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

from . import _convert, _native, _notebook
from ._convert import Input, Path
from ._result import Result, Sweep

Plan: TypeAlias = Result | Sweep | Path


class Comparison:
    """Results side by side, each measured against the first. A notebook shows it as a page.

    Attributes
    ----------
    plans : list of dict
        For each result: its `name`, `k`, `objective`, `saving` against the first, `costs`, `mean_distance`,
        `max_distance`, `bands`, `unserved` weight and `gap`, and the names of the sites that are `kept`, `opened` and
        `closed` against the first.
    warnings : list of str
        Where a result's demand, distance or objective differs from the first's.
    """

    def __init__(self, native: _native.Comparison) -> None:
        found = json.loads(native.text("json"))
        self.plans: list[dict[str, Any]] = found["plans"]
        self.warnings: list[str] = found["warnings"]
        self._native = native

    def summary(self) -> str:
        """What `weber compare` prints."""
        return self._native.summary()

    def save(self, path: Path) -> None:
        """Write the format that the extension names: .json, .csv, .xlsx or .html."""
        self._native.save(path)

    def __repr__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        return _notebook.frame(self._native.text("html"), "Weber comparison", 640)


def compare(*results: Plan | Sequence[Plan] | Mapping[str, Plan]) -> Comparison:
    """Set results side by side, each against the first. Nothing is solved.

    Each is a `Result`, a `Sweep` or the path of a result file. They may also be given as one list, or as one dict from
    names to results. Otherwise a file has its own name, and the others are "plan 1", "plan 2" and so on. A warning is
    raised where their demand, distance or objective differs.
    """
    given: Any = results
    if len(results) == 1 and isinstance(results[0], Mapping | list | tuple) and not isinstance(results[0], Sweep):
        given = results[0]
    pairs = given.items() if isinstance(given, Mapping) else [(None, result) for result in given]
    files = [
        (None if name is None else str(name), _file(result, f"plan {number}"))
        for number, (name, result) in enumerate(pairs, 1)
    ]
    comparison = Comparison(_native.Comparison(files))
    for warning in comparison.warnings:
        warnings.warn(warning, stacklevel=2)
    return comparison


def _file(result: Any, name: str) -> Input:
    if isinstance(result, Result | Sweep):
        return name, result._text("json").encode()
    if not _convert.is_path(result):
        raise TypeError(f"compare() takes results and the paths of result files, not {type(result).__name__}")
    path: Path = result
    return path
