"""A condition on one attribute of a node or an edge: a value, a set of values, or a function."""

import math
import secrets
import sys
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence, Set
from difflib import get_close_matches
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.base.words import some
from nx_motifs.core.motif import PatternError
from nx_motifs.graphs.palette import clean, spell

_COLLECTIONS = tuple, list, set, frozenset
_MOST_COMPARED = 20_000  # The nearest to a misspelt value is sought among at most so many.
_LONGEST_AS_SET = 10_000  # A longer range is never the same condition as a set.
# A function's number stays the same when it is pickled, so it must differ from other processes'.
_PROCESS = secrets.randbits(63)


def is_missing(value: Any) -> bool:
    """Tell whether a value stands for none: None, NaN, NaT or pandas's NA."""
    if value is None or value is getattr(sys.modules.get("pandas"), "NA", None):
        return True
    return isinstance(differs := value != value, bool | np.bool_) and bool(differs)


def _as_key(value: Any) -> Hashable:
    """Return a value that can be looked up. A list or an array is taken as a tuple."""
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return tuple(map(_as_key, value))
    return frozenset(value) if isinstance(value, set) else value


def _text_of(value: Any) -> str:
    is_like_another = isinstance(value, frozenset) or (isinstance(value, tuple) and len(value) < 2)
    return repr(value) if is_like_another or (color := clean(value)) is None else spell(color)


class Condition(NamedTuple):
    """It has `values` or a `function`; or neither, if it comes from a stored result."""

    attribute: Hashable
    values: frozenset[Hashable] | range | None
    function: Callable[[Any], Any] | None
    label: tuple[str, int]  # its text, and what tells its function from others of the same name

    @property
    def text(self) -> str:
        """The condition as a person reads it, such as ``cell_type = KCs``."""
        return self.label[0]

    @property
    def key(self) -> Hashable:
        """What two conditions share if they are the same, however their values are written."""
        values = self.values
        if isinstance(values, range) and not values[_LONGEST_AS_SET:]:
            values = frozenset(values)
        return self.label if values is None else values, self.attribute

    def _allows(self, value: Any) -> bool:
        """Tell whether a value, which is not missing, is one of the `values`."""
        if isinstance(self.values, range):  # It would compare all but an int with each member.
            is_finite = isinstance(value, Real) and abs(value) != math.inf
            return is_finite and value == (whole := math.floor(value)) and whole in self.values
        return _as_key(value) in (self.values or ())

    def _holds(self, value: Any, of_edge: bool) -> bool:
        if is_missing(value):
            return False
        parts = _parts([value]) if of_edge else [value]
        if self.values is not None:
            return any(map(self._allows, (value, *parts)))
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
        keys = values
        if self.values is None and len(set(map(type, values))) > 1:  # It may tell 1 from True.
            keys = list(zip(map(type, values), values, strict=True))
        try:
            distinct = dict(zip(keys, values, strict=True))
        except TypeError:  # A value is a list, or the like.
            return np.array([self._holds(value, of_edges) for value in values], bool)
        verdicts = {key: self._holds(value, of_edges) for key, value in distinct.items()}
        return np.fromiter(map(verdicts.__getitem__, keys), bool, len(values))

    def remark_on(self, values: Sequence[Any], of_edges: bool) -> str | None:
        """Say which of its values none of some nodes or edges has. A range may have gaps."""
        if self.values is None:
            return None
        try:
            found = set(values)
        except TypeError:
            found = {key for key in map(_as_key, values) if isinstance(key, Hashable)}
        found = {value for value in found if not is_missing(value)}
        found.update(_parts(found) if of_edges else ())
        lacking = f"no {'edge' if of_edges else 'node'} has"
        if isinstance(self.values, range):
            if any(map(self._allows, found)):
                return None
            return f"{lacking} {self.text}; {nearest_words(self.values[0], found)}"
        if not (absent := sorted(self.values - found, key=repr)):
            return None
        first, *others = absent
        remark = f"{lacking} {self.attribute} = {first!r}; {nearest_words(first, found)}"
        if others:
            remark += f". Nor has any {len(others):,} more of the values, such as {some(others)}"
        return remark


def _parts(values: Iterable[Any]) -> list[Any]:
    """Return all that some edges have, of which each may have been merged from several."""
    each = (value if isinstance(value, _COLLECTIONS) else [value] for value in values)
    return [part for parts in each for part in parts if not is_missing(part)]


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
    if isinstance(wanted, range) and wanted:
        return Condition(attribute, wanted, None, (f"{attribute} in {wanted}", 0))
    is_choice = isinstance(wanted, Set | list | range) or getattr(wanted, "ndim", 0) == 1
    choices = list(map(_as_key, wanted if is_choice else [wanted]))
    if not choices or not all(isinstance(one, Hashable) and not is_missing(one) for one in choices):
        raise PatternError(
            f"the condition on {attribute!r} is {wanted!r}; give a value, a set of at least one "
            "value, or a function. A missing value meets no condition"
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
