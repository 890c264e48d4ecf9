"""Reads the program's standard error, which has a line of JSON for each message."""

from __future__ import annotations

import json
import sys
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ._result import InfeasibleError, InputError, MyrmexError, MyrmexWarning, Progress, SolverError

_ERROR_OF_EXIT_CODE = {2: InputError, 3: InfeasibleError}


@dataclass
class Listener:
    """The caller's side of a running program."""

    callback: Callable[[Progress], object] | None = None
    verbose: bool = False
    in_background: bool = False

    def started(self, stop: Callable[[], None]) -> None:
        """Is given the way to ask the program to end."""

    def heard(self, job: str, progress: Progress | None) -> None:
        """Is called once the job is accepted, and as it goes on. There is no progress while nothing is found."""
        if self.callback and progress:
            self.callback(progress)


class Messages:
    """Passes warnings on as they come, since one may say why the program waits."""

    def __init__(self, folder: Path, listener: Listener) -> None:
        # The files in folder are named after solve's arguments, which is all that the caller knows of them.
        self._arguments = {str(path): path.stem for path in folder.iterdir()}
        self._listener = listener
        self._unfinished = b""
        self._error: dict[str, Any] | None = None
        self._crash: list[str] = []
        self.read_as = ""

    def add(self, said: bytes) -> None:
        *lines, self._unfinished = (self._unfinished + said).split(b"\n")
        latest = None  # A slow callback is spared the progress that is out of date.
        for line in filter(None, lines):
            try:
                message = json.loads(line)
                kind, text = message["kind"], self._with_arguments(message["text"])
            except (ValueError, TypeError, KeyError):
                self._crash.append(line.decode(errors="replace"))
                continue
            if kind == "error":
                self._error = message
            elif kind == "progress":
                latest = message["progress"]
            elif kind == "warning":
                warnings.warn(text, MyrmexWarning, stacklevel=4)
            elif self._listener.verbose:
                print(f"read as: {text}" if kind == "read_as" else text, file=sys.stderr)
            if kind == "read_as":
                self.read_as = text
        if latest:
            self._listener.heard(latest["job"], _progress_from(latest))

    def failure(self, program: str, exit_code: int) -> MyrmexError:
        if self._error is None:  # When Go's runtime crashes, its exit code is the one for bad input.
            return SolverError("\n".join(self._crash) or f"{program} ended with status {exit_code}")
        place = self._place(self._error.get("file", ""), self._error.get("line", 0))
        kind, cause = _ERROR_OF_EXIT_CODE.get(exit_code, SolverError), self._with_arguments(self._error["text"])
        failure = kind(place + cause)
        failure.nodes, failure.clusters = self._error.get("nodes", []), self._error.get("clusters", [])
        return failure

    def _place(self, file: str, line: int) -> str:
        argument = self._arguments.get(file)
        if argument is None:
            return f"{file}: line {line}: " if line else f"{file}: " if file else ""
        # Each of our files has one line before its rows, but "problem" has the rows of two arguments.
        return f"{argument}, row {line - 2}: " if line > 1 and argument != "problem" else f"{argument}: "

    def _with_arguments(self, text: str) -> str:
        for path, argument in self._arguments.items():
            text = text.replace(path, argument)
        return text


def _progress_from(raw: dict[str, Any]) -> Progress | None:
    if raw["cost"] is None and raw["ended"] == 0:
        return None
    cost = None if raw["cost"] is None else float(raw["cost"])
    return Progress(cost, raw["iterations"], float(raw["seconds"]), raw["ended"], raw["runs"])
