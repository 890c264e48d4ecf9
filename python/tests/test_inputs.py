"""What Python writes for the program has only one reading."""

import math
import unittest

import pandas

import myrmex


class Unambiguous(unittest.TestCase):
    def test_a_name_is_no_comment(self) -> None:
        rows = [{"id": "home", "x": 0, "y": 0}, {"id": "# 1", "x": 3, "y": 0}, {"id": "#2", "x": 3, "y": 4}]
        pairs = [{"from": "home", "to": "# 1", "km": 1}, {"from": "# 1", "to": "#2", "km": 2}]
        for table in (list, pandas.DataFrame):
            self.assertEqual(myrmex.solve(table(rows)).cost, 12)
            self.assertEqual(myrmex.solve(table([{"id": row["id"]} for row in rows]), network=table(pairs)).cost, 6)

    def test_members_are_positions_whatever_the_labels(self) -> None:
        result = myrmex.solve(points=[(0, 0), (1, 0), (9, 0)], labels=[2, 3, 1], clusters=[[0], [1, 2]])
        self.assertEqual(result.cost, 2)

    def test_a_frame_keeps_its_numbered_names(self) -> None:
        frame = pandas.DataFrame([[math.nan, 3], [3, math.nan]], index=[5, 7], columns=[5, 7])
        self.assertEqual(myrmex.solve(frame).cost, 6)

    def test_costs_follow_the_rules_for_files(self) -> None:
        self.assertEqual(myrmex.solve(costs=[[0, 1, 7], [0, 0, 2], [0, 0, 0]]).cost, 10)
        gaps = [[0, -1, 7], [1, 0, 2], [5, 3, 0]]
        with self.assertRaisesRegex(myrmex.InputError, "no.route"):
            myrmex.solve(costs=gaps)
        self.assertEqual(myrmex.solve(costs=gaps, no_route=-1).cost, 11)
