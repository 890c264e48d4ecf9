"""Myrmex finds the cheapest tour that visits one node of every cluster.

>>> import myrmex
>>> result = myrmex.solve(points=[(0, 0), (0.3, 0), (9, 9), (0.3, 0.4)], clusters=[[0], [1, 2], [3]])
>>> result.cost, result.tour
(1.2, [0, 1, 3])

This package holds no solver. It runs the myrmex program that comes with it.
"""

from ._campaign import campaign
from ._job import Job, submit
from ._result import (
    InfeasibleError, InputError, Interrupted, MyrmexError, MyrmexWarning, Progress, Result, Route, SolverError,
)
from ._solve import solve

__all__ = [
    "InfeasibleError", "InputError", "Interrupted", "Job", "MyrmexError", "MyrmexWarning", "Progress", "Result",
    "Route", "SolverError", "campaign", "solve", "submit",
]
