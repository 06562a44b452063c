"""Objects of other libraries inside ours, such as a fitted classifier.

Each is stored as bytes, and opened when it is first used. So the rest of a result opens whatever
has become of that library.
"""

import pickle
import sys
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import networkx as nx

from nx_motifs.storage.loading import load_with_old_trees
from nx_motifs.storage.states import Packing, Stored

Class = TypeVar("Class", bound=type[Stored])


class Sealed(NamedTuple):
    """An object that has not been opened yet."""

    content: bytes
    kind: str
    library: str  # with its version

    def __repr__(self) -> str:
        return f"<{self.kind} of {self.library}, not opened>"


class CannotOpen(pickle.UnpicklingError):
    """A part of a stored result needs another version of a library."""


def _library_of(thing: Any) -> str:
    name = (getattr(thing, "__module__", None) or type(thing).__module__).partition(".")[0]
    return f"{name} {getattr(sys.modules.get(name), '__version__', '')}".strip()


def _seal(thing: Any) -> dict[str, Any]:
    """Return an object as bytes, or as it is where the pickler that is at work must see it."""
    if isinstance(thing, Sealed):
        return thing._asdict()
    # The nodes of a networkx graph must stay the very objects that the rest of the result names.
    if isinstance(thing, str | nx.Graph):
        return {"object": thing}
    # Only cloudpickle, which joblib and Dask use, can send a lambda or a script's own class.
    try:
        content = pickle.dumps(thing, protocol=5)
    except (pickle.PicklingError, AttributeError, TypeError):
        return {"object": thing}
    is_model = hasattr(thing, "fit")  # It stays sealed, so that a report opens without it.
    if b"__main__" in content and not is_model:
        return {"object": thing}
    kind = getattr(thing, "__name__", type(thing).__name__)
    return Sealed(content, kind, _library_of(thing))._asdict()


def _as_stored(packed: dict[str, Any]) -> Any:
    return packed["object"] if "object" in packed else Sealed(**packed)


class _OpenedOnUse:
    """An attribute that may be `Sealed`, and is opened when it is read."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __set__(self, holder: Any, value: Any) -> None:
        vars(holder)[self._name] = value

    def __get__(self, holder: Any, owner: type) -> Any:
        if holder is None or self._name not in vars(holder):
            raise AttributeError(self._name)
        value = vars(holder)[self._name]
        if isinstance(value, Sealed):
            value = vars(holder)[self._name] = self._open(value, owner)
        return value

    def _open(self, sealed: Sealed, owner: type) -> Any:
        try:
            return load_with_old_trees(lambda: pickle.loads(sealed.content))
        except Exception as error:
            raise CannotOpen(
                f"the {self._name} of this {owner.__name__}, a {sealed.kind} of {sealed.library}, "
                f"cannot be opened here ({type(error).__name__}: {error}). All else in it is "
                f"whole. To use the {self._name}, install {sealed.library}, or fit again"
            ) from error


def sealing(name: str) -> Callable[[Class], Class]:
    """Mark the attribute of a class that may hold an object of another library."""

    def mark(cls: Class) -> Class:
        setattr(cls, name, _OpenedOnUse(name))
        cls._PACKINGS = {**cls._PACKINGS, name: Packing(_seal, _as_stored)}
        return cls

    return mark
