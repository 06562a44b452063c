"""Checks of arguments, with errors that name the argument, its value and what would do."""

import inspect
import numbers
import random
import secrets
import warnings
from collections.abc import Callable, Collection
from contextvars import ContextVar
from typing import Any

import numpy as np

from nx_motifs.base.words import listed

MAX_K = 16
_LEAST_ERROR = 1e-6
_DRAWN_SEEDS = 10**9
SUBJECT = ContextVar("subject", default="")  # what a warning begins with
Seed = int | np.random.Generator | random.Random | None


def _as_argument(name: str, value: Any) -> str:
    if isinstance(value, set):
        return f"{name}={{{listed(sorted(value))}}}"
    shown = "" if value is ... else f"{value:g}" if isinstance(value, float) else repr(value)
    return f"{name}={shown}"


# How the caller gives an option. The command has its flags put here.
SPELLING = ContextVar[Callable[[str, Any], str]]("spelling", default=_as_argument)


def option(name: str, value: Any = ...) -> str:
    """Name an option in a message, with or without a value, as the caller would give it."""
    return SPELLING.get()(name, value)


def check_int(name: str, value: Any, low: int, high: int | None = None) -> int:
    """Return `value` if it is an integer in a range, both ends included."""
    wanted = f"of at least {low}" if high is None else f"from {low} to {high}"
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise TypeError(f"{name} must be an integer {wanted}, not {value!r}")
    if int(value) < low or (high is not None and int(value) > high):
        raise ValueError(f"{name} must be an integer {wanted}, not {value}")
    return int(value)


def check_k(k: Any) -> int:
    """Return a valid pattern size."""
    return check_int("k", k, 2, MAX_K)


def check_k_or_motifs(k: Any, motifs: Any) -> None:
    """Insist on a size, or on chosen patterns."""
    if k is None and motifs is None:
        raise TypeError("give k, the number of nodes of all patterns, or motifs, to choose some")


def check_number(name: str, value: Any, low: float = -np.inf, high: float = np.inf) -> float:
    """Return `value` if it is a finite number in a range, both ends included."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number, not {value!r}")
    if not low <= float(value) <= high or np.isinf(float(value)):
        bounds = f" from {low:g} to {high:g}" if high < np.inf else f" of at least {low:g}"
        raise ValueError(f"{name} must be a finite number{bounds * (low > -np.inf)}, not {value}")
    return float(value)


def check_share(name: str, value: Any) -> float:
    """Return `value` if it is above 0 and at most 1."""
    if not 0 < check_number(name, value) <= 1:
        raise ValueError(f"{name} must be above 0 and at most 1 (0.3 is 30%), not {value}")
    return float(value)


def check_error(value: Any) -> float:
    """Return a relative standard error."""
    if not _LEAST_ERROR <= check_number("error", value) < 1:
        raise ValueError(
            f"error must be at least {_LEAST_ERROR:g} and below 1 (0.1 is 10%), not {value}; "
            "without it, a census is exact"
        )
    return float(value)


def check_choice(name: str, value: Any, choices: Collection[str]) -> str:
    """Return `value` if it is one of some strings."""
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")
    return value


def check_one_of(**arguments: Any) -> None:
    """Insist that exactly one of some arguments is given."""
    given = [name for name, value in arguments.items() if value is not None]
    if len(given) != 1:
        *others, last = arguments
        got = "neither" if not given else ("both " if len(given) == 2 else "") + " and ".join(given)
        raise ValueError(f"give exactly one of {', '.join(others)} and {last}; got {got}")


def named_seed(seed: Seed) -> Seed:
    """Return a seed as it is given or, for None, a random number that a report can name."""
    return secrets.randbelow(_DRAWN_SEEDS) if seed is None else seed


def check_seed(seed: Seed) -> int:
    """Return 63 random bits from any kind of seed. Global random state is left alone."""
    if isinstance(seed, random.Random):
        return seed.getrandbits(63)
    if isinstance(seed, np.random.RandomState):
        return int(seed.randint(1 << 63, dtype=np.int64))
    if seed is not None and not isinstance(seed, np.random.Generator):
        if not isinstance(seed, numbers.Integral):
            raise TypeError(
                f"seed must be an integer, a numpy Generator or a random.Random, not {seed!r}"
            )
        seed = check_int("seed", seed, 0)
    return int(np.random.default_rng(seed).integers(1 << 63))


def warn(message: str) -> None:
    """Warn, pointing at the first caller outside this package."""
    level = 1
    frame = inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").startswith("nx_motifs."):
        level, frame = level + 1, frame.f_back
    warnings.warn(SUBJECT.get() + message, UserWarning, stacklevel=level)
