"""Ctrl-C, and solving on a coordinator. MYRMEX_TEST_PROGRAMS names a folder with the coordinator and the worker."""

import json
import os
import re
import signal
import socket
import subprocess
import sys
import tempfile
import time
import unittest
import urllib.request
from pathlib import Path
from unittest import mock

import myrmex

POINTS = [(i * 37 % 101, i * 53 % 103) for i in range(300)]

CALLER = f"""
import signal, sys, myrmex
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    myrmex.solve(points={POINTS}, time_limit=3600, threads=1, http="127.0.0.1:0", verbose=True)
except KeyboardInterrupt as interrupt:
    print(len(interrupt.result.tour), interrupt.result.stop_reason)
"""


def await_match(pattern, stream):
    for line in stream:
        if match := re.search(pattern, line):
            return match.group()
    raise AssertionError(f"the program ended without saying {pattern}")


def await_tour(dashboard):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    page, token = dashboard.split("?token=")
    direct.addheaders = [("Authorization", f"Bearer {token}")]
    deadline = time.monotonic() + 120
    while not any(job["cost"] for job in json.load(direct.open(page + "api/jobs"))["items"]):
        assert time.monotonic() < deadline, "there is no tour"
        time.sleep(0.05)


def await_progress(job):
    deadline = time.monotonic() + 120
    while job.progress is None:
        assert time.monotonic() < deadline and job.poll() is None, "there is no tour"
        time.sleep(0.02)


class Processes(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        home = tempfile.TemporaryDirectory()
        self.addCleanup(home.cleanup)
        environment = mock.patch.dict(os.environ, HOME=home.name, XDG_CONFIG_HOME=home.name)
        environment.start()
        self.addCleanup(environment.stop)

    def start(self, *command):
        process = subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, start_new_session=True,
            env={**os.environ, "TMPDIR": str(self.folder)})

        def stop():
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)
            process.communicate()

        self.addCleanup(stop)
        return process

    def test_ctrl_c_keeps_the_tour_and_leaves_nothing_behind(self):
        # A terminal signals the whole group, and a notebook may signal only Python.
        for send in (os.killpg, os.kill):
            with self.subTest(send=send):
                caller = self.start(sys.executable, "-c", CALLER)
                await_tour(await_match(r"http://\S+", caller.stderr))
                send(caller.pid, signal.SIGINT)
                self.assertEqual(caller.communicate(timeout=120)[0], "300 cancelled\n")
                with self.assertRaises(ProcessLookupError):
                    os.killpg(caller.pid, 0)
                self.assertEqual(list(self.folder.iterdir()), [])

    def test_a_job_is_polled_cancelled_and_waited_for(self):
        job = myrmex.submit(points=POINTS, time_limit=3600, threads=1)
        await_progress(job)
        self.assertEqual((job.done(), job.poll()), (False, None))
        self.assertRaises(TimeoutError, job.wait, 0.01)
        seen = job.progress
        job.cancel()
        result = job.wait()
        self.assertEqual((result.stop_reason, len(result.tour), job.poll()), ("cancelled", 300, result))
        self.assertLessEqual(result.cost, seen.cost)
        job.cancel()
        self.assertRaises(myrmex.InputError, myrmex.submit, points=POINTS, start=300)

    def test_a_local_job_ends_with_its_python(self):
        submit = f"myrmex.submit(points={POINTS}, time_limit=3600, threads=1, http='127.0.0.1:0', verbose=True)"
        caller = self.start(sys.executable, "-c", f"import myrmex, os; {submit}; os._exit(0)")
        port = int(await_match(r"(?<=127.0.0.1:)\d+", caller.stderr))
        deadline = time.monotonic() + 120
        with self.assertRaises(ConnectionError):
            while time.monotonic() < deadline:
                socket.create_connection(("127.0.0.1", port)).close()
                time.sleep(0.05)

    @unittest.skipUnless("MYRMEX_TEST_PROGRAMS" in os.environ, "needs MYRMEX_TEST_PROGRAMS")
    def test_a_coordinator_gives_the_same_tour(self):
        programs = Path(os.environ["MYRMEX_TEST_PROGRAMS"])
        coordinator = self.start(programs / "coordinator", "--nats-listen", "127.0.0.1:0", "--http", "127.0.0.1:0",
                                 "--store-dir", self.folder / "store")
        url = await_match(r"nats://[\d.:]+", coordinator.stderr)
        self.start(programs / "worker", "--nats", url, "--slots", "1")
        await_match("leading", coordinator.stderr)
        settings = {"points": POINTS, "islands": 2, "iterations": 3}
        self.assertEqual(myrmex.solve(nats=url, **settings).tour, myrmex.solve(**settings).tour)
        with myrmex.submit(points=POINTS, nats=url, time_limit=3600) as job:
            await_progress(job)
        self.assertEqual((job.wait().stop_reason, job.wait().job), ("cancelled", job.id))
        self.assertLessEqual(myrmex.solve(nats=url, initial_tour=job.id, **settings).cost, job.wait().cost)
        with self.assertRaisesRegex(myrmex.SolverError, "(?i)authoriz|credentials"):
            myrmex.solve(nats=url, nats_token="wrong", **settings)
