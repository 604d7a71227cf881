"""Running a job so that Ctrl-C stops it at once.

Python handles a signal only between its own instructions, and one call of FLINT may take minutes.
So the job runs in a forked child. The parent only waits, and kills the child when it is told to
stop. If the parent is itself killed, the child sees a pipe close, and ends too.
"""

import os
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import suppress

_BY_SIGNAL = 128  # shells give this plus n as the status of a job that signal n has ended
INTERRUPTED = _BY_SIGNAL + int(signal.SIGINT)


def say_interrupted() -> int:
    """Report a Ctrl-C, and return the exit status for it."""
    new_line = "\n" if sys.stderr.isatty() else ""  # a terminal has just shown ^C
    print(f"{new_line}lazyseries: interrupted", file=sys.stderr)
    return INTERRUPTED


def _end_with_parent(read_end: int) -> None:
    """Wait until the parent's end of the pipe closes, and then end this process."""
    os.read(read_end, 1)
    os._exit(1)


def _exit_status(child_code: int, received: list[int]) -> int:
    """Return the status of the program, and report a job that did not end by itself.

    Args:
        child_code: The child's exit code, which is -n if signal n ended it.
        received: The signals that the parent has received.
    """
    if received:
        return say_interrupted() if received[0] == signal.SIGINT else _BY_SIGNAL + received[0]
    if child_code >= 0:
        return child_code
    number = -child_code
    print(f"lazyseries: the system ended the job ({signal.strsignal(number)}).", file=sys.stderr)
    return _BY_SIGNAL + number


def supervised(job: Callable[[], int]) -> int:
    """Run the job in a child process, or in this one if none can be forked. Return its status."""
    if sys.platform == "win32":
        return job()
    read_end, write_end = os.pipe()
    # A signal that is ignored, as under nohup, stays so.
    stop_signals = {
        number
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
        if signal.getsignal(number) is not signal.SIG_IGN
    }
    # The signals are held back until each process has its handlers.
    usual_mask = signal.pthread_sigmask(signal.SIG_BLOCK, stop_signals)
    try:
        child = os.fork()
    except OSError:
        signal.pthread_sigmask(signal.SIG_SETMASK, usual_mask)
        return job()

    if child == 0:
        os.close(write_end)
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches both, and the parent acts
        signal.pthread_sigmask(signal.SIG_SETMASK, usual_mask)
        threading.Thread(target=_end_with_parent, args=(read_end,), daemon=True).start()
        sys.exit(job())

    received: list[int] = []

    def stop(number: int, frame: object) -> None:
        received.append(number)
        with suppress(ProcessLookupError):
            os.kill(child, signal.SIGKILL)

    for number in stop_signals:
        signal.signal(number, stop)
    signal.pthread_sigmask(signal.SIG_SETMASK, usual_mask)
    _, wait_status = os.waitpid(child, 0)
    return _exit_status(os.waitstatus_to_exitcode(wait_status), received)
