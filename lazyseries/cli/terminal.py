"""Writing results and messages, with a line that shows the progress of a long job.

A thread redraws the progress line on standard error, if that is a terminal. All output goes through
one `Terminal`, which erases the line first, so that the two are never mixed.
"""

from __future__ import annotations

import sys
import threading
import time
from typing import Self

_ERASE_LINE = "\r\033[K"
_SECONDS_BEFORE_PROGRESS = 1.0  # so that a quick job shows none
_SECONDS_BETWEEN_UPDATES = 0.25


class Terminal:
    """The output of the program. While it is entered as a context, a long job shows its progress.

    Attributes:
        is_interactive: Whether standard error is a terminal, so that someone is watching.
    """

    def __init__(self) -> None:
        self.is_interactive = sys.stderr.isatty()
        self._counts: dict[str, str] = {}  # the text for each thing that is counted
        self._is_mid_line = False  # whether the last result written lacks its newline
        self._shows_progress = False
        self._lock = threading.Lock()
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._show_progress, daemon=True)

    def __enter__(self) -> Self:
        if self.is_interactive:
            self._thread.start()
        return self

    def __exit__(self, *error: object) -> None:
        self._done.set()
        if self.is_interactive:
            self._thread.join()
        self._erase_progress()

    def _show_progress(self) -> None:
        """Redraw the progress line at intervals, until the job is done."""
        start = time.monotonic()
        pause = _SECONDS_BEFORE_PROGRESS
        while not self._done.wait(pause):
            with self._lock:
                would_erase_result = self._is_mid_line and sys.stdout.isatty()
                if not would_erase_result:
                    state = ", ".join(["working", *self._counts.values()])
                    seconds = time.monotonic() - start
                    line = f"{_ERASE_LINE}{state}, {seconds:.0f} s (Ctrl-C stops)"
                    print(line, end="", file=sys.stderr, flush=True)
                    self._shows_progress = True
            pause = _SECONDS_BETWEEN_UPDATES

    def _erase_progress(self) -> None:
        if self._shows_progress:
            print(_ERASE_LINE, end="", file=sys.stderr, flush=True)
            self._shows_progress = False

    def count(self, what: str, done: int, total: int) -> None:
        """Set a count in the progress line, such as "3 of 10 terms"."""
        with self._lock:
            self._counts[what] = f"{done:,} of {total:,} {what}"

    def write(self, text: str) -> None:
        """Write a result, or a part of one, to standard output at once. No newline is added."""
        with self._lock:
            if self._shows_progress and sys.stdout.isatty():
                self._erase_progress()
            self._is_mid_line = not text.endswith("\n")
            print(text, end="", flush=True)

    def tell(self, message: str) -> None:
        """Write a message to standard error, on a line of its own."""
        if self._is_mid_line:
            self.write("\n")
        with self._lock:
            self._erase_progress()
            print(message, file=sys.stderr, flush=True)
