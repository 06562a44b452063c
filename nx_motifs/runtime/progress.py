"""The progress bar of one call, and its forecast."""

import threading
from collections.abc import Callable
from typing import Any

from nx_motifs.kernels.waiting import in_notebook, is_watched
from nx_motifs.runtime.forecast import Notice, Pace, show_duration

_FORMAT = "{desc}: {percentage:3.0f}%|{bar}| {elapsed} gone, {remaining} left"
_DELAY = 2.0  # seconds before a bar that nobody asked for appears
# A stage's parts may differ much, so only this share of them forecasts the rest.
_SHARE_TO_TRUST = 0.1
# A notebook cannot move its cursor up, so there all open bars share a line. The innermost draws.
_SHARING_A_LINE: list[Any] = []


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
