"""Output, the progress of a long job, and stopping one."""

from __future__ import annotations

import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Self

INTERRUPTED = 130
_ERASE = "\r\033[K"


class Terminal:
    """While it is entered, a terminal shows that a job of over a second is alive."""

    def __init__(self) -> None:
        self.is_seen = sys.stderr.isatty()
        self.counts: dict[str, str] = {}
        self.is_in_a_line = self.shows_progress = False
        self.lock, self.done = threading.Lock(), threading.Event()
        self.thread = threading.Thread(target=self._show_progress, daemon=True)

    def __enter__(self) -> Self:
        if self.is_seen:
            self.thread.start()
        return self

    def __exit__(self, *error: object) -> None:
        self.done.set()
        if self.is_seen:
            self.thread.join()
        self._erase()

    def _show_progress(self) -> None:
        start, pause = time.monotonic(), 1.0
        while not self.done.wait(pause):
            with self.lock:
                if not (self.is_in_a_line and sys.stdout.isatty()):
                    state = ", ".join(["working", *self.counts.values()])
                    line = f"{_ERASE}{state}, {time.monotonic() - start:.0f} s (Ctrl-C stops)"
                    print(line, end="", file=sys.stderr, flush=True)
                    self.shows_progress = True
            pause = 0.25

    def _erase(self) -> None:
        if self.shows_progress:
            print(_ERASE, end="", file=sys.stderr, flush=True)
            self.shows_progress = False

    def count(self, what: str, done: int, total: int) -> None:
        with self.lock:
            self.counts[what] = f"{done:,} of {total:,} {what}"

    def write(self, text: str) -> None:
        with self.lock:
            if self.shows_progress and sys.stdout.isatty():
                self._erase()
            self.is_in_a_line = not text.endswith("\n")
            print(text, end="", flush=True)

    def tell(self, message: str) -> None:
        if self.is_in_a_line:
            self.write("\n")
        with self.lock:
            self._erase()
            print(message, file=sys.stderr, flush=True)


def say_interrupted() -> int:
    print("\n" * sys.stderr.isatty() + "lazyseries: interrupted", file=sys.stderr)
    return INTERRUPTED


def _end_with_parent(pipe: int) -> None:
    os.read(pipe, 1)
    os._exit(1)


def supervised(job: Callable[[], int]) -> int:
    """Run the job in a child, since Python takes no signal until a call of FLINT returns."""
    if sys.platform == "win32":
        return job()
    theirs, ours = os.pipe()
    stops = {signal.SIGINT, signal.SIGTERM, signal.SIGHUP}
    stops -= {s for s in stops if signal.getsignal(s) is signal.SIG_IGN}
    before = signal.pthread_sigmask(signal.SIG_BLOCK, stops)
    try:
        child = os.fork()
    except OSError:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
        return job()
    if not child:
        os.close(ours)
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
        threading.Thread(target=_end_with_parent, args=(theirs,), daemon=True).start()
        sys.exit(job())
    received: list[int] = []

    def stop(number: int, frame: object) -> None:
        received.append(number)
        with suppress(ProcessLookupError):
            os.kill(child, signal.SIGKILL)

    for number in stops:
        signal.signal(number, stop)
    signal.pthread_sigmask(signal.SIG_SETMASK, before)
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    if received:
        return say_interrupted() if received[0] == signal.SIGINT else 128 + received[0]
    if status < 0:
        print(
            f"lazyseries: the system ended the job ({signal.strsignal(-status)}).", file=sys.stderr
        )
    return status if status >= 0 else 128 - status
