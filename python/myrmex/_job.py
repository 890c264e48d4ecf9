"""A solve in the background."""

from __future__ import annotations

import threading
from collections.abc import Callable
from concurrent import futures
from typing import Any

from ._messages import Listener
from ._result import Progress, Result
from ._solve import solve


def submit(data: Any = None, **arguments: Any) -> Job:
    """Starts what `solve` would do with these arguments, and returns once the problem is read and accepted.

    Bad input raises here. A `progress` callback is called from another thread. If Python ends first, so does a
    local search, while a coordinator's job goes on.
    """
    watch = _Watch(arguments.pop("progress", None), arguments.pop("verbose", False))
    threading.Thread(target=watch.solve, args=(data, arguments), name="myrmex", daemon=True).start()
    try:
        watch.accepted.wait()
    except KeyboardInterrupt:
        watch.cancel()
        raise
    if not watch.job:
        watch.outcome.result()
    return Job(watch)


class Job:
    """What `submit` returns. In a `with` statement, it is cancelled on leaving unless it has ended."""

    def __init__(self, watch: _Watch) -> None:
        self._watch = watch

    @property
    def id(self) -> str:
        """The id under which a coordinator keeps the job."""
        return self._watch.job

    @property
    def progress(self) -> Progress | None:
        """Where the search stands, or None while it has no tour."""
        return self._watch.progress

    def done(self) -> bool:
        """Returns whether the job has ended."""
        return self._watch.outcome.done()

    def poll(self) -> Result | None:
        """Returns None while the job runs, and then does as `wait`."""
        return self.wait() if self.done() else None

    def wait(self, timeout: float | None = None) -> Result:
        """Returns or raises what `solve` would have. After a TimeoutError or Ctrl-C, the job goes on."""
        if not futures.wait([self._watch.outcome], timeout).done:
            raise TimeoutError(f"job {self.id} is still running")
        return self._watch.outcome.result()

    def cancel(self) -> None:
        """Asks the search to end, and returns at once. `wait` then gives its best tour."""
        self._watch.cancel()

    def __enter__(self) -> Job:
        return self

    def __exit__(self, *_: object) -> None:
        self.cancel()
        futures.wait([self._watch.outcome])

    def __repr__(self) -> str:
        return f"Job(id={self.id!r}, done={self.done()}, progress={self.progress})"


class _Watch(Listener):
    """What the thread of a job shares with its owner."""

    def __init__(self, callback: Callable[[Progress], object] | None, verbose: bool) -> None:
        super().__init__(callback, verbose, in_background=True)
        self.job = ""
        self.progress: Progress | None = None
        self.outcome: futures.Future[Result] = futures.Future()
        # It is also set if the job ends before that.
        self.accepted = threading.Event()
        self._stop: futures.Future[Callable[[], None]] = futures.Future()

    def solve(self, data: Any, arguments: dict[str, Any]) -> None:
        try:
            self.outcome.set_result(solve(data, _listener=self, **arguments))
        except BaseException as error:
            self.outcome.set_exception(error)
        self.accepted.set()

    def started(self, stop: Callable[[], None]) -> None:
        self._stop.set_result(stop)

    def heard(self, job: str, progress: Progress | None) -> None:
        self.job, self.progress = job, progress or self.progress
        self.accepted.set()
        super().heard(job, progress)

    def cancel(self) -> None:
        self._stop.add_done_callback(lambda stop: stop.result()())
