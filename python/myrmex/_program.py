"""Runs the myrmex program, and never leaves it running."""

from __future__ import annotations

import json
import os
import re
import shutil
import subprocess
import sys
import time
import warnings
from pathlib import Path

from ._result import InfeasibleError, InputError, Interrupted, MyrmexWarning, Result, SolverError, result_from

# How long an interrupted program may take to hand in its best tour.
_GRACE_SECONDS = 15
_POLL_SECONDS = 0.2

_NUMBERED = re.compile(r"\b(node|cluster|stroke|row|start|end)s? -?\d")
# On a command line, a number might have been meant as an id. In Python its type says which it is.
_NEEDLESS = re.compile(r"Run 'myrmex|warning: --(start|end) \d+ means node number")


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
                command, stdin=subprocess.DEVNULL, stdout=stdout, stderr=stderr, env={**os.environ, **variables})
        except OSError as error:
            raise SolverError(f"cannot run {program}: {error}") from error
        messages = _Messages(folder, verbose)
        try:
            while not _ended(process):
                messages.add(said.read())
        except KeyboardInterrupt:
            interrupted = Interrupted()
            _stop(process)
            interrupted.result = _read_result(out)
            raise interrupted from None
        finally:
            _stop(process)
        messages.add(said.read() + "\n")

    result = _read_result(out)
    if process.returncode == 0 and result:
        return result
    cause = messages.error() or f"{program} ended with status {process.returncode}"
    if process.returncode == 2 and not messages.crashed():
        raise InputError(cause)
    if process.returncode == 3:
        raise InfeasibleError(cause)
    failure = SolverError(cause)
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


def _read_result(path: Path) -> Result | None:
    try:
        return result_from(json.loads(path.read_bytes()))
    except ValueError:
        return None


class _Messages:
    """The program's standard error. Warnings are passed on as they come, since one may say why it waits."""

    def __init__(self, folder: Path, verbose: bool) -> None:
        # The files in folder are named after solve's arguments, which is all that the caller knows of them.
        self._own_file = re.compile(re.escape(str(folder) + os.sep) + r"(\w+)\.\w+(?:: line (\d+))?")
        self._verbose = verbose
        self._unfinished = ""
        self._lines: list[str] = []

    def add(self, text: str) -> None:
        *lines, self._unfinished = (self._unfinished + text).split("\n")
        for line in filter(None, lines):
            if _NEEDLESS.match(line):
                continue
            line = self._own_file.sub(_argument_and_row, line)
            if line.startswith("warning: "):
                warnings.warn(_explain(line.removeprefix("warning: ")), MyrmexWarning, stacklevel=4)
            else:
                self._lines.append(line)
                if self._verbose:
                    print(line, file=sys.stderr)

    def crashed(self) -> bool:
        """Go's runtime exits with the same status as the program does for bad input."""
        return not any(line.startswith("myrmex: ") for line in self._lines)

    def error(self) -> str:
        if self.crashed():
            return "\n".join(self._lines)
        return _explain("\n".join(self._lines).rpartition("myrmex: ")[2])


def _argument_and_row(match: re.Match[str]) -> str:
    """Each of our files has one line before its rows, but "problem" has the rows of two arguments."""
    argument, line = match[1], int(match[2] or 0)
    return f"{argument}, row {line - 1}" if line > 1 and argument != "problem" else argument


def _explain(message: str) -> str:
    return f"{message} (this message counts from 1)" if _NUMBERED.search(message) else message
