"""flowd's exact solvers, under the names that NetworkX, SciPy and POT give theirs.

    >>> from flowd import linear_sum_assignment
    >>> linear_sum_assignment([[4, 1], [2, 3]])
    (array([0, 1]), array([1, 0]))

The functions on graphs need NetworkX, and those on matrices need NumPy. Each library is imported at its first use.
"""
from importlib import import_module
from typing import TYPE_CHECKING

from ._model import Model
from ._process import Error

if TYPE_CHECKING:
    from ._assignment import linear_sum_assignment
    from ._maxflow import maximum_flow, maximum_flow_value, minimum_cut, minimum_cut_value
    from ._mincost import max_flow_min_cost, min_cost_flow, min_cost_flow_cost, network_simplex
    from ._transport import emd, emd2

__all__ = [
    "Error", "Model", "emd", "emd2", "linear_sum_assignment", "max_flow_min_cost", "maximum_flow", "maximum_flow_value",
    "min_cost_flow", "min_cost_flow_cost", "minimum_cut", "minimum_cut_value", "network_simplex",
]

_MODULES = {
    "._assignment": ["linear_sum_assignment"],
    "._maxflow": ["maximum_flow", "maximum_flow_value", "minimum_cut", "minimum_cut_value"],
    "._mincost": ["max_flow_min_cost", "min_cost_flow", "min_cost_flow_cost", "network_simplex"],
    "._transport": ["emd", "emd2"],
}


def __getattr__(name: str) -> object:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(module, __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
