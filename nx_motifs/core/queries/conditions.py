"""A condition on one attribute of a node or an edge: a value, a set of values, or a function."""

import secrets
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence, Set
from difflib import get_close_matches
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from nx_motifs.core.checks import some
from nx_motifs.core.colors import clean, spell
from nx_motifs.core.motif import PatternError
from nx_motifs.kernels.layout import Array

_COLLECTIONS = tuple, list, set, frozenset
_MOST_COMPARED = 20_000  # The nearest to a misspelt value is sought among at most so many.
# A key stays the same when it is pickled, so it must differ from those of other processes.
_PROCESS = secrets.randbits(63)
Key = tuple[str, int]


def _as_key(value: Any) -> Hashable:
    """Return a value that can be looked up. A list or an array is taken as a tuple."""
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return tuple(map(_as_key, value))
    return frozenset(value) if isinstance(value, set) else value


def _text_of(value: Any) -> str:
    return repr(value) if (color := clean(value)) is None else spell(color)


class Condition(NamedTuple):
    """It has `values` or a `function`; or neither, if it comes from a stored result."""

    attribute: Hashable
    values: frozenset[Hashable] | None
    function: Callable[[Any], Any] | None
    key: Key  # its text, and what tells its function from others of the same name

    @property
    def text(self) -> str:
        """The condition as a person reads it, such as ``cell_type = KCs``."""
        return self.key[0]

    def _holds(self, value: Any, of_edge: bool) -> bool:
        if value is None:
            return False
        parts = value if of_edge and isinstance(value, _COLLECTIONS) else [value]
        if self.values is not None:
            return any(_as_key(one) in self.values for one in (value, *parts))
        if self.function is None:
            raise PatternError(
                f"a stored result keeps only the name of the function in '{self.text}'; "
                "make the Query again"
            )
        try:
            return any(map(self.function, parts))
        except Exception as error:
            error.add_note(f"nx-motifs was asking whether {value!r} meets '{self.text}'")
            raise

    def met_by(self, values: Sequence[Any], of_edges: bool) -> Array:
        """Tell which values meet it. An edge with several values needs one that does."""
        try:
            verdicts = {value: self._holds(value, of_edges) for value in _distinct(values)}
            each: Iterable[bool] = map(verdicts.__getitem__, values)
        except _Unhashable:
            each = (self._holds(value, of_edges) for value in values)
        return np.fromiter(each, bool, len(values))

    def missing_from(self, values: Sequence[Any], of_edges: bool) -> list[str]:
        """Return a remark on each of its values that none of some nodes or edges has."""
        if self.values is None:
            return []
        try:
            found = set(_distinct(values))
        except _Unhashable:
            found = {key for key in map(_as_key, values) if isinstance(key, Hashable)}
        if of_edges:
            found |= {part for value in found if isinstance(value, _COLLECTIONS) for part in value}
        owner = "edge" if of_edges else "node"
        return [
            f"no {owner} has {self.attribute} = {value!r}; {nearest_words(value, found - {None})}"
            for value in sorted(self.values - found, key=repr)
        ]


class _Unhashable(Exception):
    pass


def _distinct(values: Sequence[Any]) -> set[Any]:
    try:
        return set(values)
    except TypeError:
        raise _Unhashable from None


def nearest_words(value: Any, among: Iterable[Any]) -> str:
    """Say which of some values is most like one that is not among them."""
    among = sorted(among, key=repr)[:_MOST_COMPARED]
    numbers: list[Any] = [other for other in among if isinstance(other, Real) and other == other]
    if numbers and isinstance(value, Real):
        return f"the nearest is {min(numbers, key=lambda other: abs(other - value))!r}"
    by_text = {str(other).casefold(): other for other in among}
    if close := get_close_matches(str(value).casefold(), by_text, 1, 0.4):
        return f"the nearest is {by_text[close[0]]!r}"
    return f"the values include {some(among)}"


def make_condition(attribute: Any, wanted: Any) -> Condition:
    """Return the condition that a user means. A set, a list or a range gives a choice of values."""
    if callable(wanted):
        words = getattr(wanted, "words", None)  # The command's comparisons can say what they are.
        words = words or f"meets {getattr(wanted, '__name__', type(wanted).__name__)}"
        return Condition(attribute, None, wanted, (f"{attribute} {words}", id(wanted) ^ _PROCESS))
    is_choice = isinstance(wanted, Set | list | range) or getattr(wanted, "ndim", 0) == 1
    choices = list(map(_as_key, wanted if is_choice else [wanted]))
    if not choices or not all(isinstance(one, Hashable) and one is not None for one in choices):
        raise PatternError(
            f"the condition on {attribute!r} is {wanted!r}; give a value, a set of at least one "
            "value, or a function"
        )
    texts = sorted(map(_text_of, set(choices)))
    words = f"= {texts[0]}" if len(texts) == 1 else f"in {{{', '.join(texts)}}}"
    return Condition(attribute, frozenset(choices), None, (f"{attribute} {words}", 0))


def make_conditions(owner: str, given: Any) -> list[Condition]:
    """Return the conditions of a mapping from attributes to what each must be."""
    if not isinstance(given, Mapping):
        raise TypeError(
            f"the conditions of {owner} must be a dict from attributes to values, such as "
            f"{{'cell_type': 'KCs'}}, not {given!r}"
        )
    return [make_condition(attribute, wanted) for attribute, wanted in given.items()]
