"""Tests of the installed package. tools/deploytest runs them against the wheel."""

import dataclasses
import doctest
import math
import os
import pickle
import subprocess
import sys
import tempfile
import unittest
import warnings
from datetime import timedelta
from pathlib import Path
from unittest import mock

import myrmex
import numpy
import pandas

POINTS = [(0, 0), (0.3, 0), (9, 9), (0.3, 0.4)]
CLUSTERS = [[0], [1, 2], [3]]
TABLE = {"id": ["dock", "007", "far", "é, \"top\""], "sku": ["a", "b", "b", "c"],
         "x": [0, 0.3, 9, 0.3], "y": [0, 0, 9, 0.4]}
ONE_WAY = [[0, math.inf, 4], [1, 0, 1], [9, 2.5, 0]]


def load_tests(loader, tests, pattern):
    tests.addTests(doctest.DocTestSuite(myrmex))
    return tests


class Case(unittest.TestCase):
    def setUp(self):
        warnings.simplefilter("error", myrmex.MyrmexWarning)
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def check(self, cost, tour, *data, **arguments):
        result = myrmex.solve(*data, **arguments)
        self.assertEqual((result.cost, result.tour), (cost, tour), (data, arguments))
        return result


class Inputs(Case):
    def test_points(self):
        for points in (POINTS, numpy.array(POINTS), numpy.asmatrix(POINTS), pandas.DataFrame(POINTS),
                       pandas.DataFrame(POINTS, columns=["x", "y"]), (iter(point) for point in POINTS)):
            self.check(1.2, [0, 1, 3], points=points, clusters=CLUSTERS, time_limit=60)
        self.check(1.4, [0, 1, 3], points=POINTS, clusters=CLUSTERS, metric="manhattan")
        self.check(8, [0, 1], points=numpy.array([[0, 0, 0, 0], [1, 2, 3, 4]]), metric="maximum")
        self.check(6e-9, [0, 1], points=[(0, 0), (3e-9, 0)])

    def test_clusters(self):
        for clusters in ([numpy.array(c) for c in CLUSTERS], [{0}, range(1, 3), (3,)], {"a": [0], "b": [1, 2], 7: [3]},
                         numpy.array([5, 2, 2, 0]), pandas.Series(list("abbc"), index=[9, 8, 7, 6])):
            self.check(1.2, [0, 1, 3], points=POINTS, clusters=clusters)
        result = self.check(1.2, [0, 1, 3], points=POINTS, clusters=list("abbc"), labels=[4, 3, 2, 1])
        self.assertEqual((result.labels, result.clusters), (["4", "3", "1"], ["a", "b", "c"]))

    def test_costs(self):
        frame = pandas.DataFrame(ONE_WAY, index=list("abc"), columns=list("abc")).replace(math.inf, math.nan)
        with_none = [[None if cost == math.inf else cost for cost in row] for row in ONE_WAY]
        for costs in (ONE_WAY, with_none, numpy.array(ONE_WAY, dtype="float32"), frame[list("cab")]):
            self.check(6.5, [0, 2, 1], costs=costs, start=0, open=True)
        self.check(6.5, [0, 2, 1], frame, start="a", open=True)

    def test_tables(self):
        frame = pandas.DataFrame(TABLE)
        path = self.folder / "-pick list.csv"
        frame.to_csv(path, index=False)
        for data in (frame, frame.set_index("id"), frame.set_axis([7, 3, 5, 1]), frame.to_dict("records"), path):
            result = self.check(1.2, [0, 1, 3], data)
            self.assertEqual(result.labels, ["dock", "007", "é, \"top\""])
        self.check(1.2, [0, 1, 3], points=frame)
        self.check(1.2, [0, 1, 3], frame.rename(columns={"sku": "product"}), columns={"cluster": "product"})

    def test_ends(self):
        frame = pandas.DataFrame(TABLE)
        for start in (1, numpy.int64(1), "007", "b"):
            self.assertTrue(self.check(0.8, [1, 0, 3], frame, start=start, end=3).open)

    def test_numbers_as_names(self):
        frame = pandas.DataFrame({"id": range(4), "cluster": range(4), "x": range(4), "y": 0,
                                  "after": [None, 3, None, 2]})
        self.check(5, [0, 2, 3, 1], frame, start=0, open=True)

    def test_precedence(self):
        line = [(x, 0) for x in range(4)]
        self.check(5, [0, 2, 3, 1], points=line, precedence=[(3, 1), (2, 3)], start=0, open=True)
        self.check(5, [0, 2, 3, 1], points=line, clusters=[4, 3, 2, 1], precedence=[(1, 3), (2, 1)], start=0, open=True)

    def test_strokes(self):
        for strokes in ([(0, 0, 10, 0, True), (0, 1, 10, 1)], numpy.array([[(0, 0), (10, 0)], [(0, 1), (10, 1)]])):
            first, second = self.check(2, [0, 1], strokes=strokes).reversed
            self.assertNotEqual(first, second)

    def test_network_and_joined_costs(self):
        stops = [{"id": "dock", "cluster": "a"}, {"id": "far", "cluster": "b"}, {"id": "near", "cluster": "b"}]
        links = pandas.DataFrame({"from": ["dock", "x", "x"], "to": ["x", "far", "near"], "cost": [5, 4, 2]})
        ways = self.check(14, [0, 2], stops, network=links).ways
        self.assertEqual(ways, [["dock", "x", "near"], ["near", "x", "dock"]])
        names = ["near", "far", "dock"]
        self.check(6, [0, 1], stops, costs=pandas.DataFrame([[0, 1, 7], [1, 0, 3], [7, 3, 0]], names, names))


class Reading(Case):
    def file(self, content, encoding="utf-8"):
        path = self.folder / "input.txt"
        path.write_text(content, encoding)
        return path

    def settles(self, data, flag, **costs):
        """Checks that data is refused, and that each of two values of flag gives its own cost."""
        with self.assertRaisesRegex(myrmex.InputError, "--" + flag.replace("_", "-")):
            myrmex.solve(data)
        for value, cost in costs.values():
            self.assertEqual(myrmex.solve(data, **{flag: value}).cost, cost, value)

    def test_directed(self):
        pairs = [("a", "b", 1), ("b", "a", 1), ("b", "c", 1), ("c", "d", 1), ("a", "d", 1), ("d", "b", 9),
                 ("a", "c", 9)]
        self.settles(pandas.DataFrame(pairs, columns=["from", "to", "cost"]), "directed", on=(True, 20), off=(False, 4))

    def test_no_route(self):
        costs = [[0, -1, 5, 6], [-1, 0, 4, 5], [5, 4, 0, 5], [6, 5, 5, 0]]
        self.assertEqual([myrmex.solve(costs=costs, no_route=value).cost for value in (-1, "none")], [20, 14])
        self.assertEqual(myrmex.solve(costs=numpy.maximum(costs, 0), no_route=0).cost, 20)

    def test_a_stand_in_for_no_route_is_named(self):
        with self.assertRaisesRegex(myrmex.InfeasibleError, "99999"):
            myrmex.solve(costs=[[0, 1, 2, 99999], [1, 0, 3, 99999], [2, 3, 0, 99999], [99999, 99999, 99999, 0]])

    def test_decimal(self):
        self.settles(self.file('x,y\n0,0\n"1,200",0\n'), "decimal", comma=(",", 2.4), point=(".", 2400))

    def test_encoding(self):
        path = self.file("id,x,y\n東京,0,0\n大阪,1,0\n", "shift_jis")
        self.settles(path, "encoding")
        self.assertEqual(myrmex.solve(path, encoding="shift_jis", start="大阪").labels, ["大阪", "東京"])

    def test_exact_distances(self):
        corners = "1 0 0\n2 0.25 0\n3 0.25 0.25\n4 0 0.25\n"
        path = self.file("DIMENSION: 4\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n" + corners)
        self.settles(path, "exact_distances", on=(True, 1), off=(False, 0))

    def test_a_number_is_a_position_and_a_text_is_a_name(self):
        frame = pandas.DataFrame({"id": [3, 1, 2], "cluster": [2, 3, 1], "x": [0, 1, 2], "y": 0})
        for start, node in ((2, 2), ("3", 0), ("id:3", 0), ("cluster:3", 1)):
            self.assertEqual(myrmex.solve(frame, start=start).tour[0], node, start)

    def test_the_reading_is_no_warning(self):
        self.assertIn("matrix", myrmex.solve(self.file("0,1,2\n1,0,3\n2,3,0\n")).read_as)


class Options(Case):
    def test_flags_reach_the_program(self):
        points = numpy.random.default_rng(1).random((60, 2))
        first = myrmex.solve(points=points, seed=7, islands=2, threads=1, iterations=2, plot=self.folder / "a.svg")
        self.assertEqual((first.iterations, first.raw["seed"], first.raw["islands"]), (2, 7, 2))
        self.assertIn("<svg", (self.folder / "a.svg").read_text())
        self.assertAlmostEqual(first.cost, sum(math.dist(points[a], points[b]) for a, b in zip(
            first.tour, numpy.roll(first.tour, 1))), places=5)
        for tour in (first, numpy.array(first.tour)):
            again = myrmex.solve(points=points, initial_tour=tour, target=first.cost, time_limit=timedelta(hours=1))
            self.assertEqual((again.stop_reason, again.cost <= first.cost), ("target", True))
        self.assertEqual(dataclasses.asdict(pickle.loads(pickle.dumps(first))), dataclasses.asdict(first))

    def test_the_command_comes_with_the_wheel(self):
        said = subprocess.run([Path(sys.executable).parent / "myrmex", "--version"], capture_output=True, check=True)
        self.assertIn(b"myrmex", said.stdout)


class Failures(Case):
    def test_bad_input_is_named(self):
        for arguments, cause in [
            ({}, "needs data"),
            ({"data": POINTS}, "points="),
            ({"data": self.folder / "missing.csv"}, "missing.csv"),
            ({"data": pandas.DataFrame(TABLE), "clusters": CLUSTERS}, "clusters="),
            ({"data": pandas.DataFrame(TABLE).reindex([0, 9, 1])}, "empty row"),
            ({"points": pandas.DataFrame(TABLE), "precedence": [(0, 1)]}, "needs clusters="),
            ({"points": 5}, "points must be a list"),
            ({"points": [(0, 0), (math.nan, 1)]}, "^points, row 1: "),
            ({"points": POINTS, "clusters": [[0], [-1]]}, "from 0 up, not -1"),
            ({"points": POINTS, "clusters": [[0], [1, 2, 3, 4]]}, "node 4, .* 0 to 3"),
            ({"points": POINTS, "start": 9}, "node 9 .* 0 to 3"),
            ({"data": pandas.DataFrame(TABLE), "decimal": ","}, "decimal= unless every table is a path"),
            ({"points": POINTS, "clusters": ["a", None, "b", "c"]}, "position 1"),
            ({"points": POINTS, "colour": "red"}, "unknown flag: --colour$"),
            ({"points": POINTS, "time_limit": -1}, "time-limit"),
            ({"points": POINTS, "detach": True}, "detach="),
            ({"costs": [[0, 1], [1]]}, "^costs"),
            ({"costs": pandas.DataFrame(TABLE)}, "same names"),
            ({"strokes": [(0, 0, 1)]}, "a stroke must be"),
        ]:
            with self.subTest(**arguments), self.assertRaisesRegex(myrmex.InputError, cause):
                myrmex.solve(**arguments)

    def test_an_error_has_its_nodes_from_0(self):
        with self.assertRaisesRegex(myrmex.InputError, "^points: node 2 is in no cluster") as caught:
            myrmex.solve(points=POINTS, clusters=[[0], [1, 3]])
        self.assertEqual(pickle.loads(pickle.dumps(caught.exception)).nodes, [2])

    def test_no_tour(self):
        with self.assertRaisesRegex(myrmex.InfeasibleError, "proved.* 0\\b") as caught:
            myrmex.solve(costs=[[0, math.inf, math.inf], [1, 0, 1], [1, 1, 0]])
        self.assertIn(0, caught.exception.nodes + caught.exception.clusters)

    def test_a_warning_points_at_the_caller(self):
        with self.assertWarnsRegex(myrmex.MyrmexWarning, "weight") as caught:
            myrmex.solve(pandas.DataFrame({**TABLE, "weight": [1, 2, 3, 4]}))
        self.assertEqual(caught.filename, __file__)

    def test_a_missing_program(self):
        with mock.patch.dict(os.environ, MYRMEX_PROGRAM=str(self.folder / "missing")):
            with self.assertRaisesRegex(myrmex.SolverError, "cannot run"):
                myrmex.solve(points=POINTS)
