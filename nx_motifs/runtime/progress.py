"""The progress bar of one call, and its forecast."""

import sys
import threading
from collections.abc import Callable
from typing import Any

from nx_motifs.runtime.forecast import Notice, Pace, show_duration

_FORMAT = "{desc}: {percentage:3.0f}%|{bar}| {elapsed} gone, {remaining} left"
_DELAY = 2.0  # seconds before a bar that nobody asked for appears
_SHARE_TO_TRUST = 0.1  # of a stage's parts, which may differ much, before they forecast the rest


def _is_watched() -> bool:
    """Tell whether a person sees standard error: in a terminal, or in a notebook."""
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


class Progress:
    """One bar at a time, which any thread may move. `wanted` is the user's ``progress``.

    A long job goes to the `notice`, whether there is a bar or not.
    """

    def __init__(self, wanted: Any, notice: Notice | None = None) -> None:
        if wanted not in (None, True, False):
            raise TypeError(f"progress must be None, True or False, not {wanted!r}")
        self.wanted = wanted
        self._notice = notice or Notice(())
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
        if self.wanted or (self.wanted is None and _is_watched()):
            from tqdm import tqdm

            self._bar = tqdm(
                desc=label,
                total=total,
                delay=0 if self.wanted else _DELAY,
                leave=bool(self.wanted),
                bar_format=_FORMAT,
                smoothing=0,
                miniters=0,
            )

    def advance(self, steps: float) -> None:
        """Move the bar."""
        if steps and not self._has_work:
            self._parts_to_trust -= steps
            self._note(steps)
        if self._bar is not None:
            with self._lock:
                if self._bar is not None:
                    self._bar.update(min(steps, self._bar.total - self._bar.n))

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
                if self._bar.n >= self._bar.total:
                    self._bar.bar_format = _FORMAT
                self._bar.close()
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
