"""The progress bar of one call, and the one line that forecasts a long one."""

import sys
import threading
import time
from collections.abc import Callable
from copy import copy
from typing import Any, NamedTuple

from nx_motifs.kernels.interrupts import in_notebook, is_watched, seconds_compiling

LONG = 600.0  # seconds, from which a job is announced
_LAP = 1.5  # seconds of work. A pace is trusted after two laps.
# A step of fewer seconds leaves the forecast to its repeats, whose own pace soon tells far better,
# unless they would be so many seconds that no mistake could matter.
_LEAST_REPEATED, _HOPELESS = 10.0, 86400.0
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
_FORMAT = "{desc}: {percentage:3.0f}%|{bar}| {elapsed} gone, {remaining} left"
_DELAY = 2.0  # seconds before a bar that nobody asked for appears
# A stage's parts may differ much, so only this share of them forecasts the rest.
_SHARE_TO_TRUST = 0.1
# A notebook cannot move its cursor up, so there all open bars share a line. The innermost draws.
_SHARING_A_LINE: list[Any] = []


def show_duration(seconds: float) -> str:
    """Write a time to two digits, in the largest unit of which there are two."""
    unit, length = next((pair for pair in _UNITS if seconds >= 2 * pair[1]), _UNITS[-1])
    amount = float(f"{seconds / length:.2g}")
    number = f"{amount:,.0f}" if amount < 1e9 else f"{amount:.0e}"
    return f"1 {unit}" if number == "1" else f"{number} {unit}s"


class _Mark(NamedTuple):
    """A moment of a stage, by a clock that stands still while kernels are compiled."""

    seconds: float
    done: float

    @classmethod
    def now(cls, done: float) -> "_Mark":
        return cls(time.monotonic() - seconds_compiling(), done)

    def pace_since(self, earlier: "_Mark") -> float:
        return (self.seconds - earlier.seconds) / (self.done - earlier.done)


class Pace:
    """The progress of one stage. Its first moments are the pilot for the rest.

    `work` gives the stage's total. It may be costly, and so is called only if the stage lasts.
    """

    def __init__(self, work: Callable[[], float]) -> None:
        self._work = work
        self._total: float | None = None
        self._asking = threading.Lock()
        self._done = 0.0
        self._marks: list[_Mark] = []  # at the first work, and at the ends of two laps

    def spend(self, work: float) -> None:
        """Note some work."""
        self._done += work
        if len(self._marks) < 3 and work:
            now = _Mark.now(self._done)
            if not self._marks or now.seconds - self._marks[-1].seconds >= _LAP:
                self._marks.append(now)

    def seconds(self) -> tuple[float, float] | None:
        """Return the time of the whole stage and of its rest, once the pace is known."""
        if len(self._marks) < 3:
            return None
        now = _Mark.now(self._done)
        # The first lap may have paid for what is done only once, such as a list or an import.
        each = min(map(now.pace_since, self._marks[:2]))
        if self._total is None and self._asking.acquire(blocking=False):
            self._total = self._work()  # Meanwhile, the other threads go on.
        if self._total is None:
            return None
        return each * self._total, each * max(self._total - self._done, 0)


class Notice:
    """Says once, on standard error, that a job is long and what would shorten it."""

    def __init__(self, speaks: bool = True) -> None:
        self.repeats = 1.0  # how many times the job does what is being forecast
        self.least_repeated = _LEAST_REPEATED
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
        whole = seconds * self.repeats * self._scale
        if seconds >= self.least_repeated or whole > _HOPELESS:
            seconds = whole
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


def _open_bar(label: str, total: float, is_asked_for: bool) -> Any:
    from tqdm import tqdm

    outer = _SHARING_A_LINE[-1] if _SHARING_A_LINE else None
    if outer is not None:
        label = f"{outer.desc} ({outer.n / (outer.total or 1):.0%}), {label}"
    bar = tqdm(
        desc=label,
        total=total,
        delay=0 if is_asked_for else _DELAY,
        leave=is_asked_for and outer is None,
        position=0 if in_notebook() else None,
        bar_format=_FORMAT,
        smoothing=0,
        miniters=0,
    )
    if in_notebook():
        _SHARING_A_LINE.append(bar)
    return bar


def _move_bar(bar: Any, steps: float) -> None:
    steps = min(steps, bar.total - bar.n)
    if any(bar is outer for outer in _SHARING_A_LINE[:-1]):
        bar.n += steps
    else:
        bar.update(steps)


def _close_bar(bar: Any) -> None:
    if bar.n >= bar.total:
        bar.bar_format = _FORMAT
    bar.close()
    # Bars are equal if they are at the same position, so `remove` would take the wrong one.
    _SHARING_A_LINE[:] = [other for other in _SHARING_A_LINE if other is not bar]


class Progress:
    """One bar at a time, which any thread may move. `wanted` is the user's ``progress``.

    A long job goes to the `notice`, whether there is a bar or not.
    """

    def __init__(self, wanted: Any, notice: Notice | None = None) -> None:
        if wanted not in (None, True, False):
            raise TypeError(f"progress must be None, True or False, not {wanted!r}")
        self.wanted = wanted
        self._notice = notice or Notice(False)
        self._lock = threading.RLock()
        self._bar: Any = None
        self._pace: Pace | None = None
        self._has_work = False
        self._parts_to_trust = 0.0

    def begin(self, label: str, total: float, work: Callable[[], float] | None = None) -> None:
        """Start a stage of so many parts. Its forecast is by those, or by its `work`."""
        self.close()
        self._has_work = work is not None
        self._parts_to_trust = 0 if work else _SHARE_TO_TRUST * total
        self._pace = Pace(work or (lambda: total))
        if self.wanted or (self.wanted is None and is_watched()):
            self._bar = _open_bar(label, total, bool(self.wanted))

    def advance(self, steps: float) -> None:
        """Move the bar."""
        if steps and not self._has_work:
            self._parts_to_trust -= steps
            self._note(steps)
        if self._bar is not None:
            with self._lock:
                if self._bar is not None:
                    _move_bar(self._bar, steps)

    def spend(self, work: float) -> None:
        """Note some of the stage's `work`, if it has named any."""
        if self._has_work:
            self._note(work)

    def _note(self, work: float) -> None:
        if (pace := self._pace) is None:
            return
        with self._lock:
            pace.spend(work)
        if self._parts_to_trust <= 0 and (seconds := pace.seconds()):
            whole, rest = seconds
            self._notice.consider(whole)
            if (bar := self._bar) is not None:
                bar.bar_format = _FORMAT.replace("{remaining}", f"about {show_duration(rest)}")

    def close(self) -> None:
        """End the bar, if there is one."""
        with self._lock:
            if self._bar is not None:
                _close_bar(self._bar)
            self._bar = self._pace = None


class Portion(Progress):
    """Passes on the work of a step, as a portion of a stage whose parts are its work."""

    def __init__(self, whole: Progress, parts: float, work: float) -> None:
        super().__init__(False)
        self._whole = whole
        self._left = parts
        self._rate = parts / max(work, 1)

    def spend(self, work: float) -> None:
        """Move the stage on."""
        with self._lock:
            parts = min(work * self._rate, self._left)
            self._left -= parts
        self._whole.spend(parts)
        self._whole.advance(parts)

    def close(self) -> None:
        """Pass on what was not reported, as by workers in other processes."""
        self.spend(self._left / self._rate if self._rate else 0)
