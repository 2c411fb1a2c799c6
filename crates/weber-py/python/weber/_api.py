"""`solve`, `check`, `sweep` and `costs`."""

import json
import time
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, TypedDict, Unpack

import numpy as np

from . import _arguments, _convert, _demand, _lookups, _native, _roads, _terms
from ._convert import Path
from ._result import Result, Sweep

if TYPE_CHECKING:
    import pandas

Gauge: TypeAlias = str | Mapping[str, Any]
Model: TypeAlias = Path | Mapping[str, Any]
Method: TypeAlias = Literal["search", "dca", "bdca", "abdca", "abdca-skip", "auto"]
Unit: TypeAlias = Literal["kilometers", "miles"]


class CostOptions(TypedDict, total=False):
    weights: Any
    columns: Sequence[Any] | None
    lat: Any
    lon: Any
    names: Any
    skip_invalid: bool
    places: Any
    place: Sequence[Any] | str | None
    join: Any
    sum_by: Sequence[Any] | str | None
    geographic: bool | None
    read: Mapping[str, Any] | None
    unit: Unit | None
    gauge: Gauge | None
    model: Model | None
    fixed: Any
    inside: Any
    outside: Any
    candidates: Any
    costs: Any
    cost_columns: Sequence[Any] | str | None
    cost_rows: Literal["demand", "sites"] | None
    symmetric: bool
    id: Any
    site_id: Any
    circuity: float | None
    roads: Any
    mode: Literal["car", "bike", "foot"] | None
    travel: Literal["time", "distance"] | None
    speed: float | str | None
    oneway: str | bool | None
    direction: Literal["from-facility", "to-facility"] | None
    max_snap: float | None
    threads: int | None


class ProblemOptions(CostOptions, total=False):
    objective: Literal["sum", "max", "cover"]
    within: float | Sequence[float] | None
    baseline: Any
    assigned: Any
    rate: float | None
    opening_cost: Any
    handling_cost: Any
    suppliers: Any
    supplier_weight: Any
    inbound_rate: float | None
    max_distance: float | None
    min_share: float | str | None
    unserved_cost: float | None
    outliers: float | str | None
    capacity: Any
    fixed_capacity: Any
    min_load: Any
    load: Any
    split: bool
    sites: Path | None
    gap: float | str | Literal[False] | None
    time_limit: float | None


class SolverOptions(ProblemOptions, total=False):
    method: Method
    init: Any
    seed: int
    effort: float
    max_iterations: int | None
    paper_preset: bool


def solve(points: Any = None, k: int | None = None, **options: Unpack[SolverOptions]) -> Result:
    """Place `k` facilities to minimise the total weighted distance from the points to their nearest facility.

    Parameters
    ----------
    points : array, sparse matrix, list, data frame, path, or Dask array or data frame
        One row for each point. The columns of a frame or a file are chosen by the same rules as in the program. With
        `costs`, the points need no coordinates and may be omitted.
    k : int, optional
        The number of facilities, including the fixed ones. If it is omitted, `opening_cost` determines the number, or
        else it is the smallest number that satisfies `max_distance`, `min_share` and `capacity`. An OR-Library file
        states its own.
    weights : array, str or False, optional
        The demand at each point, or the name of its column. False ignores a column named `weight` or `demand`.
    columns : list, optional
        The coordinate columns of a frame or a file.
    lat, lon : str, optional
        The latitude and longitude columns of a frame or a file.
    skip_invalid : bool, default False
        Skip the rows that have no usable position or weight, with a warning. Their `assignment` is -1.
    names : str, optional
        The column that names each point in summaries and maps.
    places : path, data frame or list of them, optional
        Gazetteers that locate the rows without coordinates, in the points and in every table of sites: a postal or
        city file of GeoNames, or any table with a key and a position.
    place : list or str, optional
        The key for `places`: a postcode or a town, then a state or a country. By default it is found by its name.
    join : path, data frame or list of them, optional
        Tables whose columns are added to the points or to the sites, whichever their ids match.
    sum_by : list or str, optional
        Make one point of the rows with the same values in these columns, and add up their weights and loads.
        `assignment` and `distances` still have an entry for each row.
    geographic : bool, optional
        True: the coordinates are longitude then latitude, and distance is along great circles. False: they are planar.
        By default it is true if the columns are named as longitude and latitude.
    read : dict, optional
        For a file, settings that override detection: `format`, `sheet`, `encoding`, `separator`, `decimal`, `header`.
    unit : {"kilometers", "miles"}, optional
        The unit of geographic distance; kilometres by default.
    gauge : str or dict, optional
        The distance: "l2" (the default), "l1", "linf", "lp:P", "cosine", or a model's `gauge` table.
    model : dict or path, optional
        A gauge and constraints, with the structure of a model file.
    fixed : array, data frame, path or Result, optional
        Existing facilities that cannot move. They come first in the result.
    inside, outside : region or list of regions, optional
        Regions that new facilities must stay inside, or outside. A region is a path, a GeoDataFrame, a GeoJSON dict or
        any object with `__geo_interface__`. With several `inside` regions, a facility must be inside all of them.
    candidates : array, data frame or path, optional
        Place new facilities only on these sites, at most one on each. Passing `points` itself solves k-medoids.
    costs : array, data frame, path or dict, optional
        Travel costs to use instead of distance. A frame or a file is a long or wide table, and is joined by ids; a
        frame's index counts as a column. An array has a row for each point and a column for each candidate, with NaN
        for no route. A dict is a response of OSRM or Valhalla. With `costs`, the arguments `candidates`, `fixed` and
        `init` may be lists of ids.
    cost_columns : list, optional
        The columns of the site, the point and the cost in a long table, or of the two nodes and the cost of an edge.
    cost_rows : {"demand", "sites"}, optional
        What the rows of a wide table or an array are, where ids do not settle it.
    symmetric : bool, default False
        In a table whose points are its sites, give a missing pair the cost of its reverse, and let a place serve
        itself at 0.
    id, site_id : str, optional
        The columns of ids in `points`, and in the tables of sites.
    circuity : float, optional
        The ratio of road distance to straight-line distance.
    roads : path or data frame, optional
        Travel by shortest paths on this network: OpenStreetMap, a layer or GeoDataFrame of lines, a table of edges, or
        a DIMACS or OR-Library graph. Without `candidates`, a facility may stand at any junction. Where nodes have ids,
        points and sites may name them, and without `points` every node is one.
    mode : {"car", "bike", "foot"}, default "car"
        The way of travelling on OpenStreetMap's roads.
    travel : {"time", "distance"}, optional
        Measure trips in minutes, or by their length. By default it is time if speeds are known.
    speed : float or str, optional
        For a layer of lines: a speed in km/h, or the column that holds it.
    oneway : str or True, optional
        For a layer or a table of edges: the column that marks one-way roads, or True if all are one-way.
    direction : {"from-facility", "to-facility"}, default "from-facility"
        Which way trips run.
    max_snap : float, optional
        A point or a site that is farther than this from the network is an invalid row.
    objective : {"sum", "max", "cover"}, default "sum"
        Minimise the total cost, the longest distance, or the weight that is farther than `within`.
    within : float or list of float, optional
        Service distances. The result and its reports give the share of the demand within each. The first is also the
        distance of "cover" and of `min_share`.
    baseline : array, data frame, path or Result, optional
        Today's facilities, of any number. They are scored as they stand, whatever the limits, and are not a start.
        `Result.baseline` and the reports say what changes.
    assigned : str or list, optional
        The facility of `baseline` that serves each point today, by its id or name, or by its number from 0 if it has
        neither: the name of a column, or one for each row. By default it is the cheapest.
    rate : float, default 1
        The cost of one unit of weight over one unit of distance.
    opening_cost : float, array or str, optional
        The cost of each new facility: one number, one for each candidate, or the name of a column of `candidates`.
    handling_cost : float, array or str, optional
        The cost of each unit of weight that passes through a facility, in the same forms. A column is also looked up
        in `fixed`. Each point goes to its cheapest facility, which need not be the nearest.
    suppliers : array, data frame or path, optional
        The places that supply the facilities. Each facility draws its load from the nearest.
    supplier_weight : array or str, optional
        Draw from all suppliers in these proportions: one number for each, or the name of a column of `suppliers`.
    inbound_rate : float, optional
        The cost of one unit of weight over one unit of distance from a supplier; by default `rate`.
    max_distance : float, optional
        The maximum distance from any point with positive weight to its facility.
    min_share : float or str, optional
        The least share of the weight that must be served `within` the distance, such as 0.9 or "90%".
    unserved_cost : float, optional
        Let demand go unserved, at this cost for each unit of weight.
    outliers : float or str, optional
        Let up to this share of the weight go unserved at no cost, such as 0.02 or "2%".
    capacity, min_load : float, array or str, optional
        The maximum and minimum load of a facility, in the same forms as `opening_cost`. A column is also looked up in
        `fixed`. Without candidates, a list has one for each new facility. NaN means no limit.
    fixed_capacity : float, array or str, optional
        The capacity of the fixed facilities only.
    load : array or str, optional
        The capacity that each point uses; by default its weight.
    split : bool, default False
        Allow a point's demand to be split between facilities.
    sites : path, optional
        A CSV file to write, with one row for each facility.
    method : {"search", "dca", "bdca", "abdca", "abdca-skip", "auto"}, default "search"
        Search for the global optimum, or run one descent of a difference-of-convex (DC) algorithm.
        "auto" is the fastest of those, and also tries a few relocations.
    init : array, data frame, path or Result, optional
        Starting centres. For data in memory and without a `baseline`, the saving is reported against them.
    seed : int, default 0
        Without a time limit, the same seed gives the same result as the program, on any number of threads.
    effort : float, default 1
        Multiplies the work of the search.
    time_limit : float, optional
        Search for this many seconds, instead of for a fixed effort.
    gap : float, str or False, optional
        Continue until the answer is proved to be within this relative gap of the global optimum, such as 1e-4 or
        "0.01%". By default the search spends up to a fifth of its work on `Result.bound`. False turns the bound off.
    max_iterations : int, optional
        The maximum number of steps of a DC algorithm.
    paper_preset : bool, default False
        Run a DC algorithm with the paper's parameters instead of ones scaled to the data.
    threads : int, optional
        The number of threads; by default, or with -1, one for each core.

    Raises
    ------
    ValueError
        If the input or an option is invalid, or the problem is proved to have no solution. The message names the cause.
    RuntimeError
        If no solution within the limits was found, but the problem was not proved infeasible either.
    """
    _refuse_unknown("solve", options, SolverOptions)
    count = 1 if k is None else _convert.count(k, "k")
    return _run(points, count, options.get("init"), options, any_k=k is None)[0]


def check(points: Any, centers: Any, **options: Unpack[ProblemOptions]) -> Result:
    """Score the given `centers` and test them for local optimality.

    `centers` is an array, a data frame, a path or a `Result`; it may leave out the fixed facilities. The other
    arguments are those of `solve`, from `weights` to `sites`, and `gap`, `time_limit` and `threads`. If `centers` is a
    result with prices, its bound is verified from those prices.
    """
    _refuse_unknown("check", options, ProblemOptions)
    return _run(points, None, centers, options)[0]


def sweep(points: Any, k: range, **options: Unpack[SolverOptions]) -> Sweep:
    """Solve for each number of facilities in the range `k`, starting each run from the previous solution.

    The other arguments are those of `solve`. A time limit is shared between the runs.
    """
    _refuse_unknown("sweep", options, SolverOptions)
    if not isinstance(k, range) or k.step != 1 or not k:
        raise ValueError(f"k is {k!r}; it must be a non-empty range with step 1, such as range(1, 21)")
    ends = {"first": _convert.count(k[0], "the first k"), "last": _convert.count(k[-1], "the last k")}
    return Sweep(_run(points, ends, options.get("init"), options))


def costs(points: Any = None, *, output: Path | None = None, **options: Unpack[CostOptions]) -> "pandas.DataFrame":
    """The cost between each site and each point, as `solve` would use it. It needs pandas.

    The frame has the columns `site`, `demand` and `cost`, with the inputs' ids as text, and `costs=` reads it back. A
    pair without a route has NaN. Its `attrs["unit"]` names the unit, such as "min" or "km", if that is known.

    `output` is a .csv or .parquet file to write too. The other arguments are those of `solve`, from `weights` to
    `max_snap`, and `threads`. They must include `candidates`, unless the sites are the nodes of a graph.
    """
    import pandas

    _refuse_unknown("costs", options, CostOptions)
    if _convert.is_dask(points):
        raise ValueError("a table of costs needs the points in memory")
    demand, inputs = _read(points, None, options, any_k=False, keeps_rows=True)
    found = _native.pairs(demand.dataset, inputs, output, _convert.threads(options.get("threads")))
    _warn_of_others(demand, found["warnings"], stacklevel=3)
    sites, ids = np.array(found["sites"], object), np.array(found["points"], object)
    values = np.frombuffer(found["costs"], np.float64)
    values[np.isinf(values)] = np.nan
    table = pandas.DataFrame({"site": np.tile(sites, len(ids)), "demand": np.repeat(ids, len(sites)), "cost": values})
    table.attrs["unit"] = found["unit"]
    return table


def _read(
    points: Any, given: Any, options: Mapping[str, Any], any_k: bool, keeps_rows: bool = False
) -> tuple[_demand.Demand, dict[str, Any]]:
    """The demand, and the other inputs of a job. Only `costs` calls it directly, and it `keeps_rows` for their ids."""
    table = _terms.costs(options.get("costs"))
    roads, lookups = _roads.read(points, options), _lookups.read(points, options)
    if table is not None or (roads is not None and roads.has_node_ids):
        demand = replace(_demand.for_costs(points, table, options, lookups), has_ids=True)
    elif keeps_rows:
        demand = _demand.load(_terms.with_ids(points), options, {"keep-rows": ""}, lookups)
    else:
        demand = _demand.load(points, options, lookups=lookups)
    is_open = all(options.get(name) is None for name in ("opening_cost", "max_distance", "min_share", "capacity"))
    if any_k and is_open and not demand.dataset.is_instance and not (roads is not None and roads.has_k):
        raise ValueError(
            "k is None; give k, or an opening_cost, max_distance, min_share or capacity that determines it"
        )
    for warning in demand.warnings:
        warnings.warn(warning, stacklevel=3 if keeps_rows else 4)
    inputs = _arguments.inputs(points, demand, table, given, options, any_k)
    return demand, {**inputs, "lookups": lookups, "roads": roads}


def _warn_of_others(demand: _demand.Demand, found: Sequence[str], stacklevel: int) -> list[str]:
    """Raises the warnings that reading the demand has not raised already, and returns them all."""
    messages = list(dict.fromkeys([*demand.warnings, *found]))
    for warning in messages[len(set(demand.warnings)) :]:
        warnings.warn(warning, stacklevel=stacklevel)
    return messages


def _refuse_unknown(function: str, options: Mapping[str, Any], known: Any) -> None:
    for name in options:
        if name not in known.__optional_keys__:
            raise TypeError(f"{function}() got an unexpected keyword argument {name!r}")


def _run(
    points: Any, k: int | Mapping[str, int] | None, given: Any, options: Mapping[str, Any], any_k: bool = False
) -> list[Result]:
    """Runs a job. `k` is a number to solve for, the `first` and `last` of a sweep, or None to check `given`."""
    begun = time.monotonic()
    settings, within = _arguments.settings(options), _terms.distances(options.get("within"))
    if _convert.is_dask(points) and isinstance(settings["gap"], float):
        raise ValueError("gap= needs the points in memory, not on Dask, because a proof has a price for each point")
    if _convert.is_dask(points) and any(options.get(name) is not None for name in ("baseline", "assigned")):
        raise ValueError("a baseline needs the points in memory; on Dask, check its facilities and use weber.compare")
    demand, inputs = _read(points, given, options, any_k)
    task = {"k": k, "prices": _arguments.prices(given) if k is None else None, "elapsed": time.monotonic() - begun}
    run = _native.Run(demand.dataset, inputs, settings, task, None if demand.blocks is None else demand.blocks.ask)
    messages = _warn_of_others(demand, run.warnings, stacklevel=4)
    results = [
        Result(run, index, found, demand.blocks, run.distance, messages, within)
        for index, found in enumerate(json.loads(run.describe()))
    ]
    if options.get("baseline") is not None or (k is not None and given is not None and demand.blocks is None):
        for index, result in enumerate(results):
            result.baseline = json.loads(run.baseline(index, within if options.get("baseline") is not None else []))
    if options.get("sites") is not None:
        results[-1].save(sites=options["sites"])
    return results
