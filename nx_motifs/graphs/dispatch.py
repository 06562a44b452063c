"""Registering our functions with networkx's dispatcher, which gives them ``backend=``."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import networkx as nx

Function = TypeVar("Function", bound=Callable[..., Any])


def dispatchable(function: Function) -> Function:
    """Register a function whose first argument is the graph `G`."""
    # networkx refuses a second registration, which reloading a module would be.
    nx.utils.backends._registered_algorithms.pop(function.__name__, None)
    return cast(Function, nx._dispatchable(function, preserve_all_attrs=True))


def plain(function: Function) -> Function:
    """Return a registered function without the dispatcher."""
    return cast(Any, function).orig_func
