"""Progress, campaigns, and going on from a result."""

import tempfile
import unittest
from pathlib import Path

import pandas

import myrmex

STOPS = [{"id": f"p{i}", "x": i * 37 % 101, "y": i * 53 % 103} for i in range(62)]


class Enough(Exception):
    pass


class Experiments(unittest.TestCase):
    def test_progress_falls_to_the_result(self):
        seen = []
        result = myrmex.solve(STOPS, iterations=20, threads=1, progress=seen.append, curve=True)
        costs = [progress.cost for progress in seen]
        self.assertEqual(costs, sorted(costs, reverse=True))
        self.assertEqual((costs[-1], result.curve[-1]["cost"]), (result.cost, result.cost))
        self.assertEqual((seen[-1].iterations, seen[-1].ended, seen[-1].runs), (20, 1, 1))

    def test_a_callback_that_raises_ends_the_search(self):
        def stop(_):
            raise Enough

        self.assertRaises(Enough, myrmex.solve, STOPS, time_limit=3600, threads=1, progress=stop)

    def test_a_result_is_repaired_by_its_names(self):
        yesterday = myrmex.solve(STOPS[:60], iterations=5, threads=1)
        today = myrmex.solve(STOPS[1:], initial_tour=yesterday, iterations=1, threads=1)
        self.assertEqual(sorted(today.tour), list(range(61)))
        self.assertRaises(myrmex.InputError, myrmex.solve, STOPS[1:], initial_tour=yesterday.tour)

    def test_a_campaign_fills_a_frame(self):
        with tempfile.TemporaryDirectory() as name:
            folder, seen = Path(name), []
            pandas.DataFrame(STOPS).to_csv(folder / "stops.csv", index=False)
            (folder / "broken.csv").write_text("x,y\n1,2\n3,four\n")
            with self.assertWarnsRegex(myrmex.MyrmexWarning, "8 of 16 runs did not finish"):
                frame = pandas.DataFrame(myrmex.campaign(
                    folder, seeds=2, vary={"ants": [None, 5], "open": [False, True]}, iterations=1, threads=1,
                    output=folder / "rows.csv", progress=seen.append))
            self.assertEqual(list(frame.cost.dropna()), list(pandas.read_csv(folder / "rows.csv").cost.dropna()))
            self.assertRaises(myrmex.InputError, myrmex.campaign, folder, vary={"colour": ["red"]})
        solved = frame[frame.instance == "stops"]
        self.assertEqual(list(solved.open), [False, False, True, True] * 2)
        self.assertEqual(list(solved.ants.fillna(0)), [0] * 4 + [5] * 4)
        self.assertEqual(len(frame.drop_duplicates()), 16)
        self.assertEqual((seen[-1].ended, seen[-1].runs, seen[-1].cost), (16, 16, None))
