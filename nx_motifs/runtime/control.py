"""How a task hears that its result is no longer wanted, and says that it will take long."""

from nx_motifs.runtime.forecast import Notice


class Cancelled(Exception):
    """Ends a task whose caller has gone."""


class Control:
    """What a task may ask of its caller. In another process it does nothing."""

    def __init__(self, parent: "Control | None" = None, notice: Notice | None = None) -> None:
        self.cancelled = False
        self.notice: Notice = notice or (Notice(False) if parent is None else parent.notice)
        self._parent = parent

    def check(self) -> None:
        """Stop the task if its result is no longer wanted, here or by the parent."""
        if self.cancelled:
            raise Cancelled
        if self._parent is not None:
            self._parent.check()

    def spend(self, work: float) -> None:
        """Report some work as done, in the unit of the caller's forecast."""
        if self._parent is not None:
            self._parent.spend(work)
