"""How long a job will take, and the one line that warns of a long one."""

import sys
import threading
import time
from collections.abc import Callable
from copy import copy

LONG = 600.0  # seconds, from which a job is announced
_MEASURED = 1.5  # seconds of work, from which its pace is trusted
_UNITS = [
    ("year", 365.25 * 86400),
    ("day", 86400),
    ("hour", 3600),
    ("minute", 60),
    ("second", 1),
]
CLUSTER = "run on a cluster"
FEWER_GRAPHS = "use fewer random graphs"
SMALLER_K = "take a smaller k"


def show_duration(seconds: float) -> str:
    """Write a time to two digits, in the largest unit of which there are two."""
    unit, length = next((pair for pair in _UNITS if seconds >= 2 * pair[1]), _UNITS[-1])
    amount = float(f"{seconds / length:.2g}")
    number = f"{amount:,.0f}" if amount < 1e9 else f"{amount:.0e}"
    return f"{number} {unit}{'s' * (number != '1')}"


class Pace:
    """The progress of one stage. Its first moments are the pilot for the rest.

    `work` gives the stage's total. It may be costly, and so is called only if the stage lasts.
    """

    def __init__(self, work: Callable[[], float]) -> None:
        self._work = work
        self._total: float | None = None
        self._asking = threading.Lock()
        self._began: float | None = None
        self._first = 0.0
        self._done = 0.0

    def spend(self, work: float) -> None:
        """Note some work. The first only starts the clock, since it may have had to compile."""
        if self._began is None:
            self._began = time.monotonic()
            self._first = work
        else:
            self._done += work

    def seconds(self) -> tuple[float, float] | None:
        """Return the time of the whole stage and of its rest, once the pace is known."""
        if self._began is None or not self._done:
            return None
        each = (elapsed := time.monotonic() - self._began) / self._done
        if elapsed < _MEASURED:
            return None
        if self._total is None and self._asking.acquire(blocking=False):
            self._total = self._work()  # Meanwhile, the other threads go on.
        if self._total is None:
            return None
        return each * self._total, each * max(self._total - self._done - self._first, 0)


class Notice:
    """Says once, on standard error, that a job is long and what would shorten it."""

    def __init__(self, speaks: bool = True) -> None:
        self.repeats = 1.0  # how many times the job does what is being forecast
        self._scale = 1.0
        self._speaks = speaks
        self._cures: dict[str, None] = {}
        self._unsaid = threading.Lock()

    def offer(self, *cures: str) -> None:
        """Take what would shorten a step that the job has come to, or will."""
        self._cures.update(dict.fromkeys(cures))

    def for_a_share(self, share: float) -> "Notice":
        """Return the notice of a step that takes some share of the job's time. Only one speaks."""
        other = copy(self)
        other.repeats, other._scale = 1.0, self._scale * self.repeats / share
        return other

    def consider(self, seconds: float) -> None:
        """Take a forecast."""
        seconds *= self.repeats * self._scale
        if self._speaks and seconds > LONG and self._unsaid.acquire(blocking=False):
            self._say(seconds)

    def _say(self, seconds: float) -> None:
        line = f"nx-motifs: this will take about {show_duration(seconds)}."
        if cures := sorted(self._cures, key=CLUSTER.__eq__):
            *others, last = cures
            line += f" To wait less, {', '.join([*others, f'or {last}']) if others else last}."
        if sys.stderr is not None:
            from tqdm import tqdm  # which keeps the line clear of a bar

            tqdm.write(line, file=sys.stderr)
            sys.stderr.flush()
