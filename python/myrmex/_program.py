"""Runs the myrmex program, and never leaves it running."""

from __future__ import annotations

import contextlib
import json
import os
import shutil
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from ._messages import Listener, Messages
from ._result import Interrupted, SolverError

_T = TypeVar("_T")

# How long an interrupted program may take to hand in its best tour.
_GRACE_SECONDS = 15
# Other users of a machine can read a command line, so these go into the environment.
_SECRET = {"nats", "nats_token", "nats_password", "http_token"}
# For any other flag, False is the same as saying nothing.
_FALSE_IS_A_CHOICE = {"directed", "exact_distances", "ignore_case"}


def find_program() -> str:
    """Returns MYRMEX_PROGRAM if it is set, else the wheel's own program, else the one on the PATH."""
    bundled = Path(__file__).parent / "bin" / ("myrmex.exe" if os.name == "nt" else "myrmex")
    program = os.environ.get("MYRMEX_PROGRAM") or (str(bundled) if bundled.exists() else shutil.which("myrmex"))
    if not program:
        raise SolverError("the myrmex program is missing: install the wheel for this platform, or set MYRMEX_PROGRAM")
    return program


@dataclass
class Command:
    """A command line. A list repeats its option's flag."""

    name: str
    options: dict[str, Any]
    paths: list[str]

    def arguments(self) -> list[str]:
        flags = [
            f"--{key.replace('_', '-')}={word(item)}"
            for key, value in self.options.items() if key not in _SECRET and _is_given(key, value)
            for item in (value if isinstance(value, list) else [value])
        ]
        return [self.name, "--json", *flags, "--", *self.paths]

    def environment(self) -> dict[str, str]:
        secrets = {f"MYRMEX_{key.upper()}": str(self.options[key])
                   for key in _SECRET if _is_given(key, self.options.get(key))}
        return {**os.environ, **secrets, "MYRMEX_MESSAGES": "json", "MYRMEX_STDIN": "stop"}


def _is_given(key: str, value: Any) -> bool:
    return value is not None and (value is not False or key in _FALSE_IS_A_CHOICE)


def word(value: Any) -> str:
    """Spells a flag's value."""
    if isinstance(value, bool):
        return str(value).lower()
    if hasattr(value, "total_seconds"):
        return f"{value.total_seconds():f}"
    return os.fsdecode(value) if isinstance(value, os.PathLike) else str(value)


def run(command: Command, folder: Path, listener: Listener, parse: Callable[[Any, str], _T]) -> _T:
    """Returns what parse makes of the printed JSON and of how the input was read.

    That JSON goes to a file in folder, so that the program never waits for us to read it.
    """
    program, out, messages = find_program(), folder / "stdout", Messages(folder, listener)

    def printed() -> _T | None:
        try:
            return parse(json.loads(out.read_bytes()), messages.read_as)
        except ValueError:
            return None

    with out.open("wb") as stdout:
        try:
            process = subprocess.Popen(
                [program, *command.arguments()], env=command.environment(), bufsize=0,
                stdin=subprocess.PIPE, stdout=stdout, stderr=subprocess.PIPE, **_apart(listener.in_background))
        except OSError as error:
            raise SolverError(f"cannot run {program}: {error}") from error
    with process:
        try:
            assert process.stderr is not None
            listener.started(lambda: _ask_to_stop(process))
            while said := process.stderr.read(1 << 16):
                messages.add(said)
            messages.add(b"\n")
            process.wait()
        except KeyboardInterrupt:
            interrupted = Interrupted()
            _stop(process)
            interrupted.result = printed()
            raise interrupted from None
        finally:
            _stop(process)

    result = printed()
    if process.returncode == 0 and result is not None:
        return result
    failure = messages.failure(program, process.returncode)
    if isinstance(failure, SolverError):
        failure.result = result
    raise failure


def _apart(in_background: bool) -> dict[str, Any]:
    """Returns the arguments that keep the terminal's Ctrl-C from a job in the background."""
    if sys.platform == "win32":
        return {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP * in_background}
    return {"start_new_session": in_background}


def _ask_to_stop(process: subprocess.Popen[bytes]) -> None:
    """Does what Ctrl-C would, on any system: the program keeps its best tour, and cancels its job on a coordinator."""
    assert process.stdin is not None
    with contextlib.suppress(OSError, ValueError):  # It has ended.
        process.stdin.write(b"\n")


def _stop(process: subprocess.Popen[bytes]) -> None:
    """Ends the program, if it has not ended. A second Ctrl-C kills it."""
    if process.returncode is not None:
        return
    try:
        with contextlib.suppress(subprocess.TimeoutExpired):
            process.communicate(b"\n", timeout=_GRACE_SECONDS)
    finally:
        process.kill()
        process.wait()
