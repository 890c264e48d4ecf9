"""What solve returns and raises."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Route:
    """One vehicle's part of a Result.

    Attributes:
        tour: Its nodes from the start on, counted from 0.
        arrivals: When service begins at each, after any waiting. Clock times are seconds after midnight.
        finish: When the vehicle is back, or is done at the last stop of a path.
        labels, clusters: As in a Result.
    """

    tour: list[int]
    cost: float
    load: float
    arrivals: list[float] = field(repr=False)
    finish: float = field(repr=False)
    labels: list[str] | None = field(repr=False)
    clusters: list[str] | None = field(repr=False)


@dataclass(frozen=True)
class Result:
    """The best tour that a search found.

    Attributes:
        cost: The tour's cost.
        tour: Its nodes in the order visited, counted from 0. For a table these are the positions of rows, as
            `iloc` takes them. A closed tour does not repeat its first node. Several routes stand one after another.
        routes: With vehicles, hours or prizes, each vehicle's part of the tour. Otherwise it is empty.
        skipped: The clusters left out for their prizes: their names, or else their numbers from 0.
        stop_reason: "stall", "iterations", "time_limit", "target" or "cancelled", or "optimal" if the tour is
            proved to be the cheapest.
        labels, clusters: The name of each node of the tour and of its cluster, as text, if the input has names.
        reversed: For strokes, whether each is drawn backwards.
        ways: With a network, the names of the junctions along each leg.
        open: Whether the tour has no leg back to its first node.
        unsearched: Whether the time ran out before any search, so that the tour is only a rough one.
        job: The id under which a coordinator keeps the result.
        read_as: How the input was understood, where its format leaves a choice.
        curve: With curve=True, the "seconds", "iteration" and "cost" of each better tour.
        raw: All that `myrmex solve --json` printed. Its nodes count from 1.
    """

    cost: float
    tour: list[int]
    stop_reason: str
    labels: list[str] | None = field(repr=False)
    clusters: list[str] | None = field(repr=False)
    reversed: list[bool] | None = field(repr=False)
    open: bool = field(repr=False)
    unsearched: bool = field(repr=False)
    iterations: int = field(repr=False)
    seconds: float = field(repr=False)
    job: str = field(repr=False)
    raw: dict[str, Any] = field(repr=False)
    ways: list[list[str]] | None = field(repr=False, default=None)
    read_as: str = field(repr=False, default="")
    routes: list[Route] = field(repr=False, default_factory=list)
    skipped: list[int | str] = field(repr=False, default_factory=list)
    curve: list[dict[str, float]] | None = field(repr=False, default=None)


@dataclass(frozen=True)
class Progress:
    """Where a search stands.

    Attributes:
        cost, iterations: Those of the best run so far. A campaign of several instances has no cost.
        seconds: The time since the call.
        ended, runs: How many runs have ended, of how many. A plain solve is one.
    """

    cost: float | None
    iterations: int
    seconds: float
    ended: int
    runs: int


def result_from(raw: dict[str, Any], read_as: str) -> Result:
    return Result(
        cost=float(raw["cost"]), tour=[node - 1 for node in raw["tour"]], stop_reason=raw["stop_reason"],
        labels=raw.get("labels"), clusters=raw.get("clusters"), reversed=raw.get("reversed"),
        open=raw.get("open", False), unsearched=raw.get("unsearched", False),
        iterations=raw["iterations"], seconds=raw["seconds"], job=raw["job"], raw=raw,
        ways=raw.get("ways"), read_as=read_as, routes=[_route_from(route) for route in raw.get("routes", [])],
        skipped=[name if isinstance(name, str) else name - 1 for name in raw.get("skipped", [])],
        curve=raw.get("curve"),
    )


def _route_from(raw: dict[str, Any]) -> Route:
    return Route(
        tour=[node - 1 for node in raw["tour"]], cost=float(raw["cost"]), load=float(raw["load"]),
        arrivals=[float(time) for time in raw["arrivals"]], finish=float(raw["finish"]),
        labels=raw.get("labels"), clusters=raw.get("clusters"),
    )


class MyrmexError(Exception):
    """The base of the errors that solve raises.

    Attributes:
        nodes, clusters: Those that the message speaks of. Like the message, they count from 0.
    """

    def __init__(self, *args: object) -> None:
        super().__init__(*args)
        self.nodes: list[int] = []
        self.clusters: list[int] = []


class InputError(MyrmexError, ValueError):
    """The problem or an option cannot be used. A flag that the message names, such as --no-route, is an argument."""


class InfeasibleError(MyrmexError):
    """No tour avoids the forbidden arcs and keeps all constraints. The message says whether that is proved."""


class SolverError(MyrmexError):
    """Something else failed, such as NATS or the disk. `result` is the best Result until then, a campaign's rows,
    or None."""

    result: Any = None


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended the search. `result` is the best Result until then, a campaign's rows, or None."""

    result: Any = None


class MyrmexWarning(UserWarning):
    """Something to know that changes neither the tour nor its cost, such as a column that is not used."""
