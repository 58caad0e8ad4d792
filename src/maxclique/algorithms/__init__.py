"""The algorithms, each as a frozen dataclass of its options."""

from __future__ import annotations

from typing import TYPE_CHECKING

from maxclique.algorithms._base import Algorithm
from maxclique.algorithms._default import Auto, Local

if TYPE_CHECKING:
    from maxclique.algorithms._classic import BalasYu, CarraghanPardalos, Dcl, Mcp, Mcs, Tabaris
    from maxclique.algorithms._heuristics import Amts, Greedy, Ils, Tabu
    from maxclique.algorithms._registry import REGISTRY
else:

    def __getattr__(name: str) -> object:
        # Making ten dataclasses would be a third of the package's import time.
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from maxclique.algorithms import _registry

        return getattr(_registry, name)

    def __dir__() -> list[str]:
        return __all__


__all__ = [
    "REGISTRY",
    "Algorithm",
    "Amts",
    "Auto",
    "BalasYu",
    "CarraghanPardalos",
    "Dcl",
    "Greedy",
    "Ils",
    "Local",
    "Mcp",
    "Mcs",
    "Tabaris",
    "Tabu",
]

_AUTO = Auto()


def _resolve(choice: str | Algorithm) -> Algorithm:
    if isinstance(choice, Algorithm):
        return choice
    if isinstance(choice, type) and issubclass(choice, Algorithm):
        raise TypeError(f"algorithm must be an instance, such as {choice.__name__}(), not a class")
    if not isinstance(choice, str):
        raise TypeError(f"algorithm must be a name or an options object, not {choice!r}")
    if choice == Auto.name:
        return _AUTO
    from maxclique.algorithms._registry import REGISTRY

    if choice not in REGISTRY:
        raise ValueError(f"unknown algorithm {choice!r}; choose from {', '.join(REGISTRY)}")
    return REGISTRY[choice]()
