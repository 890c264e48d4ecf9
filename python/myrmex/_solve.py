"""Turns solve's arguments into a command line."""

from __future__ import annotations

import tempfile
from collections.abc import Callable, Mapping
from datetime import timedelta
from pathlib import Path
from typing import Any

from . import _inputs, _program
from ._messages import Listener
from ._result import InputError, Progress, Result, result_from

# With these, the program would print no result.
_RESERVED = {"json", "quiet", "detach", "help"}


def solve(
    data: Any = None,
    *,
    points: Any = None,
    costs: Any = None,
    strokes: Any = None,
    network: Any = None,
    clusters: Any = None,
    labels: Any = None,
    precedence: Any = None,
    columns: Mapping[str, str] | None = None,
    metric: str | None = None,
    directed: bool | None = None,
    no_route: float | str | None = None,
    exact_distances: bool | None = None,
    ignore_case: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    start: int | str | None = None,
    end: int | str | None = None,
    open: bool = False,
    vehicles: int | None = None,
    capacity: float | None = None,
    max_route: float | None = None,
    objective: str | None = None,
    speed: float | None = None,
    demand: Any = None,
    stop_cost: Any = None,
    earliest: Any = None,
    latest: Any = None,
    service: Any = None,
    prize: Any = None,
    time_limit: float | str | timedelta | None = None,
    seed: int | None = None,
    initial_tour: Any = None,
    nats: str | None = None,
    progress: Callable[[Progress], object] | None = None,
    verbose: bool = False,
    **options: Any,
) -> Result:
    """Finds a cheap tour that visits one node of every cluster. Nodes count from 0, and rows by their position.

    Give the problem as data, points, costs or strokes. Lists and NumPy arrays are both taken.

    Args:
        data: The path of any file that the myrmex command reads, or a table: a DataFrame or a list of dicts,
            with the columns that a CSV file would have.
        points: A row of coordinates for each node.
        costs: A square matrix, with the costs from node i in row i. Infinity or None forbids an arc. Beside
            points, those are only for drawing. Beside data, it is a path or a table that is joined by id.
        strokes: Rows (x1, y1, x2, y2) or (x1, y1, x2, y2, oneway): lines to draw with the least travel between.
        network: Beside data, a path or a table of links. A cost is then that of the shortest way.
        clusters: For points or costs: a list of each cluster's nodes, a dict of such lists by name, or a flat
            list of each node's cluster. Without it, every node is visited.
        labels: For points or costs: a name for each node.
        precedence: For points or costs: pairs (before, after) of clusters, by name if they have names.
        columns: The column of a table that has each role, such as {"cluster": "product"}.
        metric: "euclidean", "manhattan" or "maximum"; or "great-circle" for points of (latitude, longitude).
        directed: Whether pairs and links hold one way, where the table leaves doubt.
        no_route: The cost that means "no route", such as -1; or "none".
        exact_distances: For a TSPLIB file: True keeps the decimals that its rules round away, and False rounds.
        ignore_case: Whether names that differ only in letter case are one name.
        decimal, encoding: For files: the decimal mark, and the encoding of text that is not UTF-8.
        start, end: A node's number, or the name of a node or a cluster; "id:3" and "cluster:3" say which.
            An end implies open.
        open: Leave out the leg back to the first node.
        vehicles: At most so many routes from the start. The default is 1, or with a capacity as many as it takes.
        capacity, max_route: The most demand on one route, and the most that one may cost.
        objective: "total", or "longest" for the dearest route and then the sum.
        speed: A leg takes its cost divided by this.
        demand, stop_cost, earliest, latest, service: For points or costs: a value for each node, or None for no
            constraint. A table has columns of these names.
        prize: For points or costs: what it costs to leave each cluster out, or None if it must be served. Give a
            list in the order of the clusters, or a dict by their names.
        time_limit: In seconds. Without a stop rule, the search ends when the tour has not improved for a while.
        seed: Without a time limit, the same seed and number of islands give the same tour.
        initial_tour: Nodes, a Result, a path or a coordinator's job's id to start from. The result is never worse.
            A Result is repaired if the problem has gained or lost a few clusters since.
        nats: The URL of a coordinator's NATS, to solve on its workers. The default is MYRMEX_NATS; "" is local.
        progress: Is called with the first tour, a few times a second, and at the end. If it raises, the search ends.
        verbose: Print progress on standard error.
        **options: Any other flag of `myrmex solve`, such as iterations=100, curve=True or plot="tour.svg".

    Raises:
        InputError: The problem or an option cannot be used.
        InfeasibleError: There is no tour, or none was found.
        SolverError: Something else failed.
        Interrupted: A KeyboardInterrupt, whose `result` is the best tour so far.
    """
    listener = options.pop("_listener", None) or Listener(progress, verbose)  # submit brings its own
    check_options("solve", options)
    options.update(
        start=node_flag(start, "start"), end=node_flag(end, "end"), open=open,
        time_limit=time_limit, seed=seed, nats=nats, no_route=no_route, decimal=decimal, encoding=encoding,
        vehicles=vehicles, capacity=capacity, max_route=max_route, objective=objective, speed=speed,
        directed=directed, exact_distances=exact_distances, ignore_case=ignore_case, column=column_flags(columns))
    terms = dict(demand=demand, stop_cost=stop_cost, earliest=earliest, latest=latest, service=service, prize=prize)

    with tempfile.TemporaryDirectory(prefix="myrmex-") as name:
        folder = Path(name)
        if data is None and strokes is None:
            if points is None and costs is None:
                raise InputError("solve needs data, points, costs or strokes")
            _refuse("without data", network=network)
            file = _inputs.problem_file(points, costs, clusters, labels, precedence, metric, terms, folder)
        else:
            _refuse("beside data or strokes: use a column, or give points= or costs= alone",
                    points=points, clusters=clusters, labels=labels, precedence=precedence, **terms)
            if strokes is None:
                file = _inputs.table_file(data, folder / "data.csv")
            else:
                _refuse("beside strokes", data=data)
                file = _inputs.strokes_file(strokes, folder / "strokes.csv")
            options["metric"] = metric
            for flag, table in (("costs", costs), ("network", network)):
                if table is not None:
                    options[flag] = _inputs.table_file(table, folder / f"{flag}.csv")
        if any(folder.iterdir()):  # What we have written is UTF-8 with decimal points, and would be misread.
            _refuse("unless every table is a path: read the files with pandas, or give them all as paths",
                    encoding=encoding, decimal=None if decimal == "." else decimal)
        if initial_tour is not None:
            options["initial_tour"] = _inputs.tour_file(initial_tour, folder / "initial_tour.txt")

        return _program.run(_program.Command("solve", options, [file]), folder, listener, result_from)


def check_options(function: str, options: Mapping[str, Any]) -> None:
    if reserved := _RESERVED & options.keys():
        raise InputError(f"{function} does not take {reserved.pop()}=")


def _refuse(where: str, **arguments: Any) -> None:
    for name, value in arguments.items():
        if value is not None:
            raise InputError(f"solve does not take {name}= {where}")


def column_flags(columns: Mapping[str, str] | None) -> list[str]:
    return [f"{role}={header}" for role, header in (columns or {}).items()]


def node_flag(node: int | str | None, what: str) -> str | None:
    if node is None:
        return None
    if isinstance(node, str):
        return f"id:{node}" if node.isdigit() else node
    return f"node:{_inputs.from_one(node, what)}"
