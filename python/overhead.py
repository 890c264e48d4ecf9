"""Measures what HTTP and a Python call add to a solve, and prints the table in docs/benchmarks.md.

It needs the installed package, and a coordinator with a worker: MYRMEX_HTTP_TOKEN=... python3 overhead.py URL
"""

from __future__ import annotations

import json
import math
import os
import random
import statistics
import sys
import time
import urllib.request
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import myrmex

Points = list[tuple[float, float]]
Solver = Callable[[Points, dict[str, Any]], Any]


def over_http(points: Points, options: dict[str, Any]) -> Any:
    body = json.dumps({"instance": {"points": points}, "options": options}).encode()
    headers = {"Authorization": f"Bearer {os.environ['MYRMEX_HTTP_TOKEN']}"}
    with urllib.request.urlopen(urllib.request.Request(f"{sys.argv[1]}/api/jobs?wait=600", body, headers)) as answer:
        return json.load(answer)["result"]


def from_python(points: Points, options: dict[str, Any]) -> Any:
    return myrmex.solve(points=points, nats="", **options).raw


def scattered(count: int, seed: int) -> Points:
    chance = random.Random(seed)
    return [(round(chance.uniform(0, 1000), 3), round(chance.uniform(0, 1000), 3)) for _ in range(count)]


def added(solve: Solver, points: Points, **options: Any) -> float:
    """Returns the milliseconds that a call takes beyond its result's seconds, and checks that the tour is its own."""
    began = time.perf_counter()
    result = solve(points, options)
    elapsed = time.perf_counter() - began
    stops = [points[node - 1] for node in result["tour"]]
    assert math.isclose(sum(map(math.dist, stops, stops[1:] + stops[:1])), result["cost"], rel_tol=1e-5)
    return 1000 * (elapsed - float(result["seconds"]))


def row(solve: Solver) -> str:
    small = sorted(added(solve, scattered(30, seed)) for seed in range(100))
    large = statistics.median(added(solve, scattered(100_000, seed), time_limit=2) for seed in range(3))
    began = time.perf_counter()
    with ThreadPoolExecutor(200) as pool:
        list(pool.map(lambda seed: added(solve, scattered(30, seed)), range(200)))
    return f"{small[50]:.0f} ms | {small[90]:.0f} ms | {large:.0f} ms | {time.perf_counter() - began:.1f} s"


if __name__ == "__main__":
    print(f"| HTTP | {row(over_http)} |\n| Python | {row(from_python)} |")
