"""flowd as a backend of NetworkX 3, which finds this module by the wheel's entry points.

NetworkX calls `describe` while it is being imported itself, so nothing here imports it until a function is used.
"""
from typing import Any

import flowd

FUNCTIONS = (
    "max_flow_min_cost", "maximum_flow", "maximum_flow_value", "min_cost_flow", "min_cost_flow_cost", "minimum_cut",
    "minimum_cut_value", "network_simplex",
)


def describe() -> dict[str, Any]:
    return {
        "backend_name": "flowd", "project": "flowd", "package": "flowd",
        "short_summary": "Exact minimum-cost flows, maximum flows and minimum cuts.",
        "functions": {name: {} for name in FUNCTIONS},
    }


def convert_from_nx(graph: Any, *_: object, **__: object) -> Any:
    """Returns the graph itself. It is not worth caching, and NetworkX would warn at each later call that it may be stale."""
    cache = getattr(graph, "__networkx_cache__", None) or {}
    cache.get("backends", {}).pop("flowd", None)
    return graph


def convert_to_nx(result: Any, *_: object, **__: object) -> Any:
    return result


def __getattr__(name: str) -> object:
    if name not in FUNCTIONS:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(flowd, name)
