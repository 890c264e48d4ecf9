"""Writes the caller's data as files that the program reads. NumPy and pandas are known only by their methods."""

from __future__ import annotations

import csv
import json
import math
import operator
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from ._result import InputError, Result


def is_path(value: Any) -> bool:
    return isinstance(value, (str, os.PathLike))


def is_frame(value: Any) -> bool:
    return hasattr(value, "to_csv") and hasattr(value, "columns")


def from_one(number: Any, what: str) -> int:
    try:
        if operator.index(number) >= 0:
            return operator.index(number) + 1
    except TypeError:
        pass
    raise InputError(f"{what} must hold whole numbers from 0 up, not {number!r}")


def table_file(table: Any, path: Path) -> str:
    """Returns the path of a table that is a file already, a DataFrame or a list of dicts."""
    if is_path(table):
        return os.fsdecode(table)
    if is_frame(table):
        if table.isna().all(axis=1).any():  # The program would skip it, and the later rows' numbers would shift.
            raise InputError(f"{path.stem} has an empty row: remove it with dropna(how='all')")
        # An index holds data only if it has a name, or names the rows of a matrix.
        named = any(name is not None for name in table.index.names) or _is_matrix(table)
        # A gap turns a column of whole numbers into floats, and cluster 1 must not become "1.0".
        # A lone column gets an empty neighbour, and all cells get quotes, so that a name such as "#1" is no comment.
        table = table.assign(**{"": ""}) if len(table.columns) == 1 and not named else table
        corner = (table.index.name or "place") if _is_matrix(table) else None
        table.to_csv(path, index=named, index_label=corner,
                     encoding="utf-8", quoting=csv.QUOTE_ALL, float_format=_number)
        return str(path)
    rows = listed(table, path.stem)
    if not all(isinstance(row, Mapping) for row in rows):
        raise InputError(f"{path.stem} must be a path, a DataFrame or a list of dicts; "
                         "for rows of numbers, write points=, costs= or strokes=")
    header = list({key: None for row in rows for key in row})
    header += [""] * (len(header) == 1)
    return _csv_file(path, header, ([row.get(key) for key in header] for row in rows))


def strokes_file(strokes: Any, path: Path) -> str:
    if _has_named_columns(strokes):
        return table_file(strokes, path)
    rows = []
    for stroke in listed(strokes, "strokes"):
        row = [value for part in listed(stroke, "a stroke") for value in (part if _is_list(part) else [part])]
        if len(row) not in (4, 5):
            raise InputError(f"a stroke must be (x1, y1, x2, y2) or (x1, y1, x2, y2, oneway), not {stroke!r}")
        rows.append([*row[:4], int(any(row[4:]))])
    return _csv_file(path, ["x1", "y1", "x2", "y2", "oneway"], rows)


def tour_file(tour: Any, path: Path) -> str:
    if is_path(tour):
        return os.fsdecode(tour)
    if isinstance(tour, Result):  # Its names let it be repaired.
        path.write_text(json.dumps(tour.raw))
    else:
        path.write_text(" ".join(str(from_one(node, "initial_tour")) for node in listed(tour, "initial_tour")))
    return str(path)


def problem_file(
    points: Any, costs: Any, clusters: Any, labels: Any, precedence: Any, metric: str | None, terms: dict[str, Any],
    folder: Path,
) -> str:
    """Writes the JSON format. It goes row by row, so that a large array is never held a second time."""
    fields: dict[str, Any] = {} if metric is None else {"metric": metric}
    rows: dict[str, list[Any]] = {}
    if _has_named_columns(points):
        points = _records(points)
    if points is not None:
        rows["points"] = listed(points, "points")
    if is_frame(costs):
        if not _is_matrix(costs):
            raise InputError("as costs, a DataFrame must have the same names in its index and its columns")
        labels = costs.index if labels is None else labels
        costs = costs[costs.index].fillna(math.inf)
    if costs is not None:
        rows["matrix"] = listed(costs, "costs")
    if labels is not None:
        fields["labels"] = [str(label) for label in listed(labels, "labels")]
    if clusters is not None:
        fields["clusters"] = _clusters(clusters)
    elif precedence is not None and not any(isinstance(point, Mapping) for point in rows.get("points", [])):
        fields["clusters"] = [[node + 1] for node in range(max(map(len, rows.values())))]
    if precedence is not None:
        if "clusters" not in fields:
            raise InputError("beside a table of points, precedence needs clusters=; or give the table an after column")
        by_name = isinstance(fields["clusters"], dict)
        fields["precedence"] = [
            [str(c) if by_name or isinstance(c, str) else from_one(c, "precedence") for c in listed(pair, "a pair")]
            for pair in listed(precedence, "precedence")
        ]
    for key, values in terms.items():
        if key == "prize" and isinstance(values, Mapping):
            values = _by_cluster(values, fields.get("clusters"))
        if values is not None:
            fields[key] = listed(values, key)

    path = folder / ("points.json" if costs is None else "costs.json" if points is None else "problem.json")
    encode = json.JSONEncoder(default=_plain).encode
    with path.open("w", encoding="utf-8") as file:
        file.write(encode({"version": 1, "by_number": True, **fields}).removesuffix("}"))
        for key, items in rows.items():
            file.write(f', "{key}": [')
            for i, item in enumerate(items):
                file.write(("," if i else "") + "\n" + encode(item))
            file.write("]")
        file.write("}")
    return str(path)


def _number(value: Any) -> str:
    return repr(float(value)).removesuffix(".0")


def _records(frame: Any) -> list[Any]:
    return list((frame if frame.index.name is None else frame.reset_index()).to_dict("records"))


def _clusters(clusters: Any) -> Any:
    def numbers(nodes: Any) -> list[int]:
        return [from_one(node, "clusters") for node in listed(nodes, "a cluster")]

    if isinstance(clusters, Mapping):
        return {str(name): numbers(nodes) for name, nodes in clusters.items()}
    items = listed(clusters, "clusters")
    if any(_is_list(item) for item in items):
        return [numbers(nodes) for nodes in items]
    named: dict[str, list[int]] = {}
    for node, name in enumerate(items):
        if name is None or name != name:
            raise InputError(f"clusters has no name at position {node}")
        named.setdefault(str(name), []).append(node + 1)
    return named


def _by_cluster(prizes: Mapping[Any, Any], clusters: Any) -> list[Any]:
    named = {str(name): prize for name, prize in prizes.items()}
    if not isinstance(clusters, dict):
        raise InputError("prize can be a dict only if the clusters have names")
    if unknown := named.keys() - clusters.keys():
        raise InputError(f"prize names the cluster {min(unknown)!r}, which is not in clusters")
    return [named.get(name) for name in clusters]


def _csv_file(path: Path, header: list[Any], rows: Iterable[list[Any]]) -> str:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, quoting=csv.QUOTE_ALL)
        writer.writerow(header)
        writer.writerows(["|".join(map(str, cell)) if _is_list(cell) else cell for cell in row] for row in rows)
    return str(path)


def _is_matrix(frame: Any) -> bool:
    return len(frame.index) == len(frame.columns) and set(frame.index) == set(frame.columns)


def _has_named_columns(value: Any) -> bool:
    return is_frame(value) and all(isinstance(name, str) for name in value.columns)


def _is_list(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, (str, bytes, Mapping))


def listed(value: Any, what: str) -> list[Any]:
    if not _is_list(value):
        raise InputError(f"{what} must be a list or an array, not {type(value).__name__}")
    # NumPy's matrix and pandas' DataFrame do not iterate over plain rows.
    return list(value.to_numpy() if is_frame(value) else value.getA() if hasattr(value, "getA") else value)


def _plain(value: Any) -> Any:
    if hasattr(value, "tolist"):
        return value.tolist()
    if _is_list(value):
        return list(value)
    try:
        return float(value)
    except (TypeError, ValueError):
        return str(value)
