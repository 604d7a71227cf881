"""Each contestant runs in its own fork, so that peak memory is its own and no cache is shared."""

import math
import multiprocessing
import resource
import sys
import time
from collections.abc import Callable
from statistics import median
from timeit import timeit
from typing import Any, NamedTuple

Job = Callable[[], Any]
TRIFLE = 10  # megabytes, which is as finely as the resident size can be read


class Measure(NamedTuple):
    seconds: float  # the best of as many runs as fit in about a second
    megabytes: float  # the growth of the peak resident size during the first run
    answer: Any


def _peak() -> float:
    unit = 2**20 if sys.platform == "darwin" else 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit


def _child(job: Job, before: Job, seconds: float, pipe: Any) -> None:
    start, deadline = _peak(), time.perf_counter() + seconds
    best, megabytes, batch = math.inf, None, 1
    while megabytes is None or time.perf_counter() < deadline:
        before()
        began = time.perf_counter()
        for _ in range(batch):
            answer = job()
        best = min(best, (time.perf_counter() - began) / batch)
        megabytes = _peak() - start if megabytes is None else megabytes
        batch = 1000 if best < 5e-5 and before is _nothing else 1
    pipe.send(Measure(best, megabytes, answer))


def _nothing() -> None:
    pass


def _paired(ours: Job, theirs: Job) -> float:
    """The median ratio over many short turns, which a drift in the machine's speed cannot skew."""
    return median(timeit(ours, number=100) / timeit(theirs, number=100) for _ in range(50))


def _agree(a: Any, b: Any) -> bool:
    return math.isclose(a, b, rel_tol=1e-9) if isinstance(a, float) else a == b


class Report:
    def __init__(self, timeout: float) -> None:
        self.timeout = timeout
        self.faults: list[str] = []

    def measure(self, job: Job, before: Job = _nothing, seconds: float = 1) -> Measure | None:
        """None if the job runs out of time."""
        ours, theirs = multiprocessing.Pipe()
        fork = multiprocessing.get_context("fork")
        child = fork.Process(target=_child, args=(job, before, seconds, theirs))
        child.start()
        theirs.close()
        try:
            return ours.recv() if ours.poll(self.timeout) else None
        finally:
            child.kill()
            child.join()

    def compare(
        self,
        title: str,
        ours: Job,
        peers: dict[str, Job],
        most: dict[str, float],
        same: bool = True,
        before: Job = _nothing,
        lean: bool = False,
    ) -> Measure:
        """`most` holds the targets: the largest ratio of our time to a peer's.

        A `lean` job must also stay within three times the peer's memory, or a trifle.
        """
        print(f"\n{title}")
        mine = self.measure(ours)
        if mine is None:
            raise SystemExit(f"{title} timed out")
        print(f"  {'lazyseries':<22}{mine.seconds * 1e3:>12.4f} ms{mine.megabytes:>8.1f} MB")
        for name, job in peers.items():
            if (theirs := self.measure(job, before)) is None:
                print(f"  {name:<22}  over {self.timeout:g} s")
                continue
            if same and not _agree(mine.answer, theirs.answer):
                self.faults.append(f"{title}: {name} disagrees")
            brief = max(mine.seconds, theirs.seconds) < 5e-4 and before is _nothing
            ratio = _paired(ours, job) if brief else mine.seconds / theirs.seconds
            print(
                f"  {name:<22}{theirs.seconds * 1e3:>12.4f} ms{theirs.megabytes:>8.1f} MB"
                f"   ours/theirs {ratio:.3g}{self.target(title, ratio, most.get(name))}"
            )
            if lean and mine.megabytes > max(3 * theirs.megabytes, TRIFLE):
                self.faults.append(f"{title}: over three times the memory of {name}")
        return mine

    def target(self, title: str, value: float, most: float | None) -> str:
        if most is None:
            return ""
        if value > most:
            self.faults.append(f"{title}: {value:.3g} is over the target of {most:.3g}")
        return f"  (target {most:.3g}: {'met' if value <= most else 'MISSED'})"

    def finish(self) -> int:
        print("\n" + ("\n".join(self.faults) or "All answers agree, and all targets are met."))
        return bool(self.faults)
