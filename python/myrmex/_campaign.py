"""Many instances, seeds and settings in one call."""

from __future__ import annotations

import os
import tempfile
import warnings
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from . import _inputs, _program
from ._messages import Listener
from ._result import InputError, MyrmexWarning, Progress, SolverError
from ._solve import check_options, column_flags, node_flag


def campaign(
    paths: Any,
    *,
    seeds: int = 1,
    vary: Mapping[str, Iterable[Any]] | None = None,
    columns: Mapping[str, str] | None = None,
    start: int | str | None = None,
    end: int | str | None = None,
    progress: Callable[[Progress], object] | None = None,
    verbose: bool = False,
    **options: Any,
) -> list[dict[str, Any]]:
    """Solves files with several seeds and settings, and returns a row for each run, as `pandas.DataFrame` takes them.

    A row has the columns of `myrmex campaign --output`, and one for each varied flag. A run that fails has an
    `error` and gives a warning. After an interruption, the same call goes on from the finished runs.

    Args:
        paths: A file or folder of instances, or a list of them.
        seeds: The runs of each instance and setting, from `seed` up.
        vary: The values of each flag to vary, such as {"algorithm": ["focused", "hacs"]}. None is the default.
        columns, start, end, progress, verbose: As for `solve`.
        **options: Any other flag of `myrmex campaign`, such as time_limit=10, best_known="best.tsv" or
            output="results.csv". With curve=True, a row also has its run's curve.

    Raises:
        InputError, SolverError: As for `solve`.
        Interrupted: A KeyboardInterrupt, whose `result` holds the rows so far.
    """
    check_options("campaign", options)
    varied = {name.replace("-", "_"): _inputs.listed(values, f"vary's {name}") for name, values in (vary or {}).items()}
    words = {name: [_word(name, value) for value in values] for name, values in varied.items()}
    options.update(
        seeds=seeds, start=node_flag(start, "start"), end=node_flag(end, "end"),
        vary=[f"{name}={','.join(values)}" for name, values in words.items()],
        column=column_flags(columns))
    files = [paths] if _inputs.is_path(paths) else _inputs.listed(paths, "paths")
    if not all(map(_inputs.is_path, files)):
        raise InputError("a campaign takes the paths of files or folders")
    complete = False

    def rows_from(printed: Any, _: str) -> list[dict[str, Any]]:
        nonlocal complete
        complete, rows = printed["missing"] == 0, list(printed["runs"])
        for row in rows:
            for name, word in row.pop("varied", {}).items():
                row[name] = dict(zip(words[name], varied[name])).get(word, word)
        return rows

    command = _program.Command("campaign", options, [os.fsdecode(file) for file in files])
    with tempfile.TemporaryDirectory(prefix="myrmex-") as folder:
        try:
            return _program.run(command, Path(folder), Listener(progress, verbose), rows_from)
        except SolverError as error:
            if not complete:
                raise
            warnings.warn(str(error), MyrmexWarning, stacklevel=2)
            return list(error.result)


def _word(name: str, value: Any) -> str:
    if value is None:
        return ""
    word = _program.word(node_flag(value, name) if name in ("start", "end") else value)
    if "," in word:
        raise InputError(f"vary cannot take {value!r}, which has a comma")
    return word
