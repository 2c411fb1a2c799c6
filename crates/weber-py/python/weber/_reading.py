"""Passes the options that choose columns and rows to the native reader."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from . import _convert, _native
from ._convert import Floats, Input
from ._table import Table


@dataclass(frozen=True)
class Reading:
    columns: Sequence[str]
    #: The program's flags, by name.
    flags: Mapping[str, str]
    geographic: bool | None
    lookups: _native.Lookups | None = None

    @classmethod
    def of(cls, options: Mapping[str, Any]) -> tuple[Self, Any]:
        """The reading options, and the weights if they were given as values and not as a column's name."""
        columns, weights, geographic = (options.get(key) for key in ("columns", "weights", "geographic"))
        chosen = [] if columns is None else [columns] if isinstance(columns, str) else [str(it) for it in columns]
        named = {"name": options.get("names"), "lat": options.get("lat"), "lon": options.get("lon")}
        flags = {flag: str(column) for flag, column in named.items() if column is not None}
        if isinstance(options.get("assigned"), str):
            flags["assigned"] = options["assigned"]
        if options.get("skip_invalid"):
            flags["skip-invalid"] = ""
        gauge = options.get("gauge")
        if str(gauge.get("kind") if isinstance(gauge, Mapping) else gauge).strip().lower() == "cosine":
            flags["for-cosine"] = ""
        if isinstance(weights, str):
            flags["weight"], weights = weights, None
        elif weights is not None:
            flags["unweighted"] = ""
        return cls(
            chosen, flags, None if geographic is None else bool(geographic)
        ), None if weights is False else weights

    @property
    def skips_invalid(self) -> bool:
        return "skip-invalid" in self.flags

    def with_flags(self, flags: Mapping[str, str]) -> Self:
        return replace(self, flags={**self.flags, **flags})

    def chooses(self, table: Table) -> bool:
        """Whether the options name coordinate columns that the table has."""
        asked = [*self.columns, *(self.flags[flag] for flag in ("lat", "lon") if flag in self.flags)]
        known = {name.lower() for name in table.names}
        return bool(asked) and all(name.lower() in known or name.isdigit() for name in asked)

    def read(self, source: Input | Table, weights: Any) -> _native.Dataset:
        weights = _convert.weights(weights)
        return _native.Dataset.read(source, self.columns, self.flags, weights, self.geographic, self.lookups)

    def read_table(self, table: Table, weights: Any) -> _native.Dataset:
        table = replace(table, geometry=None if self.chooses(table) else table.geometry, degrees=self.geographic)
        if weights is None or not self.skips_invalid:
            return self.read(table, weights)
        # The weights become a column, so that the reader skips the rows whose weight is missing.
        weights, name = _convert.weights(weights), table.unused_name("weights")
        if len(weights) != table.rows:
            raise ValueError(f"the list of weights has {len(weights)} entries, where {table.rows} are needed")
        flags = {flag: value for flag, value in self.flags.items() if flag != "unweighted"}
        return replace(self, flags={**flags, "weight": name}).read(table.with_column(name, weights), None)

    def read_array(self, array: Floats, weights: Any) -> _native.Dataset:
        """Reads an array in which every column is a coordinate."""
        names = _native.Dataset(np.zeros((1, array.shape[1])), None, None, bool(self.geographic)).columns
        reading = replace(self, columns=names, geographic=bool(self.geographic))
        return reading.read_table(Table("array", names, list(array.T), len(array)), weights)
