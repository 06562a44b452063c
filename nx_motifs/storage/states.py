"""The state in which a public object is pickled: a format number, plain values and arrays.

A pickle names the function `blank` and a public class, and nothing else of ours. So every other
module and private class may change. A state of an earlier format goes through `_migrated` first.
"""

from collections.abc import Callable, Mapping
from functools import cached_property
from importlib import import_module
from typing import Any, ClassVar, NamedTuple, Self

FORMAT = 3  # Releases 0.1.0 and 0.2.0 stored no number, and count as format 0.
State = dict[str, Any]


class Packing(NamedTuple):
    """How an attribute that is no plain value becomes one, and comes back."""

    pack: Callable[[Any], Any]
    unpack: Callable[[Any], Any]


def blank(name: str) -> Any:
    """Return an object of a public class that awaits its state. Pickles name this function."""
    return object.__new__(getattr(import_module("nx_motifs"), name))


class Stored:
    """A public class whose state is its attributes, each packed as `_PACKINGS` says."""

    __slots__ = ()
    _PACKINGS: ClassVar[Mapping[str, Packing]] = {}

    def _attributes(self) -> State:
        """Return all that the object holds, but for what it has only cached."""
        return {
            name: value
            for name, value in vars(self).items()
            if not isinstance(getattr(type(self), name, None), cached_property)
        }

    def _adopt(self, attributes: State) -> None:
        for name, value in attributes.items():
            object.__setattr__(self, name, value)  # A Motif is frozen.

    def _migrated(self, stored_format: int, state: Any) -> State:
        """Return a state of an earlier format in today's. Most classes have not changed."""
        return state

    def __copy__(self) -> Self:
        other = object.__new__(type(self))
        other._adopt(self._attributes())
        return other

    def __reduce_ex__(self, protocol: Any) -> Any:
        if not type(self).__module__.startswith("nx_motifs."):  # It is a user's subclass.
            return super().__reduce_ex__(max(protocol, 2))
        return blank, (type(self).__name__,), self.__getstate__()

    def __getstate__(self) -> State:
        attributes = self._attributes()
        for name, packing in self._PACKINGS.items():
            if attributes.get(name) is not None:
                attributes[name] = packing.pack(attributes[name])
        return {"stored format": FORMAT, **attributes}

    def __setstate__(self, state: Any) -> None:
        stored = state.get("stored format", 0) if isinstance(state, dict) else 0
        if stored > FORMAT:
            raise ValueError(
                f"this {type(self).__name__} was stored by a later release of nx-motifs; "
                "upgrade nx-motifs to open it"
            )
        if stored < FORMAT:
            state = self._migrated(stored, state)
        attributes = {name: value for name, value in state.items() if name != "stored format"}
        for name, packing in self._PACKINGS.items():
            if attributes.get(name) is not None:
                attributes[name] = packing.unpack(attributes[name])
        self._adopt(attributes)
