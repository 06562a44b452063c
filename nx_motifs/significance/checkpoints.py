"""A file that holds how far a run's random graphs have come, so that the same call can go on.

It is numpy's ``.npz`` without pickles. The entry ``about`` is JSON: the `FORMAT`, the seed, and
what tells the call from others. The other entries are the arrays that `Ensemble.run` keeps. Every
later release must go on from it, so a change to either needs a new `FORMAT`, and a migration in
`_read`.
"""

import hashlib
import json
import os
import signal
import time
import zipfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.base.checks import Seed, named_seed, option
from nx_motifs.base.files import check_writable, whole_file
from nx_motifs.core.queries.query import Pattern, Query
from nx_motifs.counting.question import Question
from nx_motifs.graphs.network import Network
from nx_motifs.kernels.interrupts import SIGNALS, is_main_thread
from nx_motifs.runtime.workers import Control
from nx_motifs.significance.null_models.fitting import Fitted
from nx_motifs.significance.null_models.maker import graph_seed
from nx_motifs.significance.null_models.pools import group_numbers

FORMAT = 1
SECONDS_BETWEEN_SAVES = 15  # A batch of graphs is meant to take under twenty more.
Arrays = dict[str, Array]
CheckpointPath = str | os.PathLike[str] | None
# What a damaged archive raises, by the place of the damage.
_DAMAGE = zipfile.BadZipFile, ValueError, KeyError, EOFError, OSError, RuntimeError


def _digest(*arrays: Array) -> str:
    digest = hashlib.sha256()
    for array in arrays:
        digest.update(np.append(len(array), array).astype("<i8").data)
    return digest.hexdigest()


def _digest_of_graph(network: Network) -> str:
    """Return what random graphs depend on: the order of the nodes matters, and their names not."""
    marks = network.marks
    met = [*marks.nodes.values(), *marks.edges.values(), marks.color_of] if marks else []
    return _digest(np.array([network.palette.directed]), *network.edges, *met)


def _spelled(pattern: Pattern) -> str:
    """Return a pattern's edges, and its colours or conditions."""
    if not isinstance(pattern, Query):
        return pattern.name
    conditions = [[one.text for one in each] for each in pattern._conditions.values()]
    return json.dumps([pattern.name, pattern._text, pattern.induced, conditions])


def _digest_of_draw(fitted: Fitted, seed: int, control: Control) -> str:
    """Tell a user's null model, or distance, from others by its first graph."""
    draws = (fitted.maker.draw(graph_seed(seed, 0), control) for _ in range(2))
    first, again = (_digest_of_graph(drawn.network) for drawn in draws)
    if first != again:
        raise ValueError(
            "null_model returned two different graphs for one seed, so no run could go on from a "
            "checkpoint; let it draw from the seed that it is given"
        )
    return first


def _read(path: Path) -> tuple[dict[str, Any], Arrays]:
    with path.open("rb") as file:
        try:
            with np.lib.npyio.NpzFile(file) as entries:
                arrays = dict(entries)
            about = json.loads(arrays.pop("about").item())
            stored_format = about["checkpoint of nx-motifs"]
            if stored_format <= FORMAT and sorted(arrays) != about["arrays"]:
                raise KeyError  # A damaged table of contents may just end early.
        except _DAMAGE:
            raise ValueError(
                f"{path} is damaged, or is no checkpoint, and is left as it is; delete it to begin "
                "anew, or choose another path"
            ) from None
    if stored_format > FORMAT:
        raise ValueError(f"{path} was written by a later release of nx-motifs; upgrade to go on")
    return about, arrays


class Checkpoint:
    """The progress of one call. Without a path it keeps nothing, and nothing is `saved`."""

    def __init__(self, path: CheckpointPath = None, seed: Seed = None) -> None:
        if not isinstance(path, str | os.PathLike | None):
            raise TypeError(f"checkpoint must be the path of a file, not {path!r}")
        self.path = None if path is None else Path(path)
        self.saved: Arrays = {}
        self._about: dict[str, Any] = {}
        self._progress: Callable[[], Arrays] | None = None
        self._is_whole = True  # whether the progress is between two steps
        self._saved_at = time.monotonic()
        if self.path:
            check_writable(self.path)
            if self.path.exists() and self.path.stat().st_size:
                self._about, self.saved = _read(self.path)
        # A call without a seed goes on with the one that it drew at first.
        self.seed = named_seed(self._about.get("drawn seed") if seed is None else seed)
        self._drawn_seed = self.seed if seed is None else None

    def claim(
        self, question: Question, fitted: Fitted, control: Control, seed: int, **options: Any
    ) -> None:
        """Refuse the file of another call, or begin a new one. `options` are the call's own."""
        if not self.path:
            return
        network, patterns, null = question.network, question.patterns, fitted.options
        groups = group_numbers(question.reading.graphs[0], null.groups, len(network.nodes))
        is_function = callable(null.null_model)
        call = options | {
            "k": patterns.sizes,
            "motifs": [_spelled(one) for one in ([] if question.is_whole else patterns.motifs())],
            "G": _digest_of_graph(network),
            "seed": str(seed),
            "groups": _digest(groups),
            "null_model": (
                _digest_of_draw(fitted, seed, control) if is_function else fitted.model.name
            ),
            "swaps_per_edge": float(null.swaps_per_edge),
            "rewiring": null.rewiring,
            "distance": None if null.distance is None else _digest_of_draw(fitted, seed, control),
        }
        if self._about:
            self._check_same(call)
        else:
            self._about = {"checkpoint of nx-motifs": FORMAT, "drawn seed": self._drawn_seed}
            self._about["call"] = call
            self._save()

    def _check_same(self, call: dict[str, Any]) -> None:
        for name, value in call.items():
            if (earlier := self._about["call"].get(name)) == value:
                continue
            if name == "function":
                other = earlier
            elif name == "G":
                other = "another graph, or other colours or conditions on it"
            elif name in ("motifs", "seed", "groups", "null_model", "k", "distance"):
                other = f"a call that differs in {option(name)}"
            else:
                other = option(name, earlier) if earlier else f"a call without {option(name)}"
            raise ValueError(
                f"{self.path} is the checkpoint of {other}, and is left as it is; repeat that call "
                "to go on, or choose another path"
            )

    def _save(self) -> None:
        assert self.path
        arrays = self._progress() if self._progress else {}
        about = json.dumps(self._about | {"arrays": sorted(arrays)})
        with whole_file(self.path, binary=True) as file:
            np.savez(file, about=about, **arrays)  # type: ignore[arg-type]
            file.flush()
            os.fsync(file.fileno())  # It must outlast a machine that loses power.
        self._saved_at = time.monotonic()

    def _end(self, number: int, frame: Any) -> None:
        """Save, and then end as the signal would have."""
        try:
            self._save_if_whole()
        finally:
            signal.signal(number, signal.SIG_DFL)
            signal.raise_signal(number)

    @contextmanager
    def keeping(self, progress: Callable[[], Arrays]) -> Iterator[None]:
        """Save the `progress` however the block ends, also on a request to end the process."""
        with ExitStack() as stack:
            if self.path:
                self._progress = progress
                if is_main_thread() and signal.getsignal(signal.SIGTERM) is signal.SIG_DFL:
                    signal.signal(signal.SIGTERM, self._end)
                    stack.callback(signal.signal, signal.SIGTERM, signal.SIG_DFL)
                stack.callback(self._save_if_whole)
            yield

    def _save_if_whole(self) -> None:
        with SIGNALS.held():
            if self._is_whole:
                self._save()

    @contextmanager
    def step(self) -> Iterator[None]:
        """Change the progress inside, which no signal interrupts. Then save it, if that is due."""
        if not self.path:
            yield
            return
        with SIGNALS.held():
            self._is_whole = False
            yield
            self._is_whole = True
            if time.monotonic() - self._saved_at >= SECONDS_BETWEEN_SAVES:
                self._save()
