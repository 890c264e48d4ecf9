"""Runs the myrmex program, and never leaves it running."""

from __future__ import annotations

import json
import os
import shutil
import subprocess
import sys
import time
import warnings
from pathlib import Path
from typing import Any

from ._result import (
    InfeasibleError, InputError, Interrupted, MyrmexError, MyrmexWarning, Result, SolverError, result_from,
)

# How long an interrupted program may take to hand in its best tour.
_GRACE_SECONDS = 15
_POLL_SECONDS = 0.2

_ERROR_OF_EXIT_CODE = {2: InputError, 3: InfeasibleError}


def find_program() -> str:
    """Returns MYRMEX_PROGRAM if it is set, else the wheel's own program, else the one on the PATH."""
    bundled = Path(__file__).parent / "bin" / ("myrmex.exe" if os.name == "nt" else "myrmex")
    program = os.environ.get("MYRMEX_PROGRAM") or (str(bundled) if bundled.exists() else shutil.which("myrmex"))
    if not program:
        raise SolverError("the myrmex program is missing: install the wheel for this platform, or set MYRMEX_PROGRAM")
    return program


def run(arguments: list[str], variables: dict[str, str], folder: Path, verbose: bool) -> Result:
    """Runs `myrmex solve`. Its output goes to files in folder, so that it never waits for us to read."""
    program, out, log = find_program(), folder / "stdout", folder / "stderr"
    command = [program, "solve", "--json", *([] if verbose else ["--quiet"]), *arguments]
    with out.open("wb") as stdout, log.open("wb") as stderr, log.open(encoding="utf-8", errors="replace") as said:
        try:
            process = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=stdout, stderr=stderr,
                env={**os.environ, **variables, "MYRMEX_MESSAGES": "json"})
        except OSError as error:
            raise SolverError(f"cannot run {program}: {error}") from error
        messages = _Messages(folder, verbose)
        try:
            while not _ended(process):
                messages.add(said.read())
        except KeyboardInterrupt:
            interrupted = Interrupted()
            _stop(process)
            interrupted.result = _read_result(out, messages.read_as)
            raise interrupted from None
        finally:
            _stop(process)
        messages.add(said.read() + "\n")

    result = _read_result(out, messages.read_as)
    if process.returncode == 0 and result:
        return result
    failure = messages.failure(program, process.returncode)
    if isinstance(failure, SolverError):
        failure.result = result
    raise failure


def _ended(process: subprocess.Popen[bytes]) -> bool:
    try:
        process.wait(_POLL_SECONDS)
    except subprocess.TimeoutExpired:
        return False
    return True


def _stop(process: subprocess.Popen[bytes]) -> None:
    """Asks the program to end, which also cancels its job on a coordinator. A second Ctrl-C kills it."""
    try:
        if os.name == "posix":  # On Windows this would kill it, and the console has passed Ctrl-C on already.
            process.terminate()
        deadline = time.monotonic() + _GRACE_SECONDS
        while not _ended(process) and time.monotonic() < deadline:
            pass
    finally:
        process.kill()
        process.wait()


def _read_result(path: Path, read_as: str) -> Result | None:
    try:
        return result_from(json.loads(path.read_bytes()), read_as)
    except ValueError:
        return None


class _Messages:
    """The program's standard error, a line of JSON for each message.

    Warnings are passed on as they come, since one may say why the program waits.
    """

    def __init__(self, folder: Path, verbose: bool) -> None:
        # The files in folder are named after solve's arguments, which is all that the caller knows of them.
        self._arguments = {str(path): path.stem for path in folder.iterdir()}
        self._verbose = verbose
        self._unfinished = ""
        self._error: dict[str, Any] | None = None
        self._crash: list[str] = []
        self.read_as = ""

    def add(self, text: str) -> None:
        *lines, self._unfinished = (self._unfinished + text).split("\n")
        for line in filter(None, lines):
            try:
                message = json.loads(line)
                kind, said = message["kind"], self._with_arguments(message["text"])
            except (ValueError, TypeError, KeyError):
                self._crash.append(line)
                continue
            if kind == "error":
                self._error = message
            elif kind == "warning":
                warnings.warn(said, MyrmexWarning, stacklevel=4)
            elif self._verbose:
                print(f"read as: {said}" if kind == "read_as" else said, file=sys.stderr)
            if kind == "read_as":
                self.read_as = said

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
