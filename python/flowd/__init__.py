"""flowd's exact solvers: on tables, as live models, on a daemon, and under the names of NetworkX, SciPy, POT and OR-Tools.

    >>> from flowd import linear_sum_assignment
    >>> linear_sum_assignment([[4, 1], [2, 3]])
    (array([0, 1]), array([1, 0]))

The functions on graphs need NetworkX, and those on arrays and tables need NumPy. Each library is imported at its first use.
"""
from importlib import import_module
from typing import TYPE_CHECKING

from ._protocol import Error

if TYPE_CHECKING:
    from ._assignment import linear_sum_assignment
    from ._daemon import Daemon, Job, RemoteModel, connect
    from ._maxflow import maximum_flow, maximum_flow_value, minimum_cut, minimum_cut_value
    from ._mincost import max_flow_min_cost, min_cost_flow, min_cost_flow_cost, network_simplex
    from ._model import Model
    from ._plan import Plan, solve
    from ._points import Transport, emd_points
    from ._simple import SimpleMaxFlow, SimpleMinCostFlow
    from ._transport import emd, emd2

__all__ = [
    "Daemon", "Error", "Job", "Model", "Plan", "RemoteModel", "SimpleMaxFlow", "SimpleMinCostFlow", "Transport", "connect",
    "emd", "emd2", "emd_points", "linear_sum_assignment", "max_flow_min_cost", "maximum_flow", "maximum_flow_value",
    "min_cost_flow", "min_cost_flow_cost", "minimum_cut", "minimum_cut_value", "network_simplex", "solve",
]

_MODULES = {
    "._assignment": ["linear_sum_assignment"],
    "._daemon": ["Daemon", "Job", "RemoteModel", "connect"],
    "._maxflow": ["maximum_flow", "maximum_flow_value", "minimum_cut", "minimum_cut_value"],
    "._mincost": ["max_flow_min_cost", "min_cost_flow", "min_cost_flow_cost", "network_simplex"],
    "._model": ["Model"],
    "._plan": ["Plan", "solve"],
    "._points": ["Transport", "emd_points"],
    "._simple": ["SimpleMaxFlow", "SimpleMinCostFlow"],
    "._transport": ["emd", "emd2"],
}


def __getattr__(name: str) -> object:
    for module, names in _MODULES.items():
        if name in names:
            globals()[name] = getattr(import_module(module, __name__), name)  # The next use does not come here.
            return globals()[name]
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
