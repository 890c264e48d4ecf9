"""Tests of vehicles, hours and prizes."""

import unittest

import myrmex
import numpy
import pandas

POINTS = [(0, 0), (3, 0), (0, 4), (90, 0)]


class Routes(unittest.TestCase):
    def check(self, result, skipped):
        routes = [(route.tour, route.cost, route.load, route.arrivals) for route in result.routes]
        self.assertEqual(routes, [([0, 1], 6, 3, [0, 10]), ([0, 2], 8, 4, [0, 4])])
        self.assertEqual((result.cost, result.skipped), (34, skipped))

    def test_lists(self):
        problem = dict(points=POINTS, start=0, capacity=5, demand=numpy.array([0, 3, 4, 1]), earliest=[0, 10, None, 0])
        result = myrmex.solve(**problem, prize=[None, None, numpy.nan, 20])
        self.check(result, [3])
        self.check(myrmex.solve(**problem, clusters=list("dabc"), prize={"c": 20}, initial_tour=result), ["c"])

    def test_a_table(self):
        table = pandas.DataFrame(POINTS, columns=["x", "y"]).assign(
            id=list("dabc"), demand=[None, 3, 4, 1], earliest=[None, 10, None, None], prize=[None, None, None, 20])
        self.check(myrmex.solve(table, start="d", capacity=5), ["c"])

    def test_a_load_that_fits_no_vehicle(self):
        with self.assertRaises(myrmex.InfeasibleError) as caught:
            myrmex.solve(points=POINTS, start=0, capacity=5, demand=[0, 1, 6, 1])
        self.assertEqual(caught.exception.clusters, [2])
