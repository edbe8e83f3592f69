"""The user's row for each row of a plan, where a node or an arc has several: one for each period or commodity."""
from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._tables import Table, as_read

# These are headings of a plan. The user's tables may have others.
ENDS, SCOPES = ("site", "from", "to"), ("period", "commodity")


def scopes_of(layouts: Sequence[Mapping[str, Any]], arrays: Mapping[str, Any]) -> dict[str, set[str]]:
    """Returns the names of a plan's periods and commodities."""
    return {scope: {name for layout in layouts for name in _names(layout, arrays, scope)} for scope in SCOPES}


def own_rows(
    layout: Mapping[str, Any], arrays: Mapping[str, Any], source: Table, scopes: Mapping[str, set[str]]
) -> NDArray[np.int64]:
    """Returns the row of the source for each row of a plan's table, or −1. flowd names only the first of a node or an arc."""
    first = np.array(arrays[f"{layout['name']} rows of {source.name}"])
    listed = np.flatnonzero(first >= 0).tolist()
    wanted = {heading: names for heading in SCOPES if (names := _names(layout, arrays, heading))}
    if not wanted or not listed:
        return first
    rows = first.tolist()
    free = [column.names for column, heading in zip(source.columns, source.headings) if heading not in layout["carried"]]
    ends = []
    for names in filter(None, (_names(layout, arrays, heading) for heading in ENDS)):
        column = next((column for column in free if all(column[rows[i]] == names[i] for i in listed)), None)
        if column is None:
            return first
        ends.append(column)
        free.remove(column)
    owners = list(zip(*ends))
    given = []
    for heading in list(wanted):
        fitting = [column for column in free if any(column) and set(column) <= scopes[heading] | {""}]
        if fitting:  # Numbers may look like periods by chance, but the true column tells the most rows apart.
            given.append(max(fitting, key=lambda column: len(set(zip(owners, column)))))
            free.remove(given[-1])
        else:
            del wanted[heading]
    if not given:
        return first
    places = {key: row for row, key in reversed(list(enumerate(zip(owners, *given))))}
    for i in listed:  # A row with an empty cell holds for all periods, or for all commodities.
        keys = product([owners[rows[i]]], *([names[i], ""] for names in wanted.values()))
        first[i] = next((places[key] for key in keys if key in places), -1)
    return first


def _names(layout: Mapping[str, Any], arrays: Mapping[str, Any], heading: str) -> list[str]:
    """Returns one of flowd's own columns of names, or nothing if the table lacks it."""
    if heading not in (layout["headings"] or ()) or heading in layout["carried"]:
        return []
    column = f"{layout['name']} {layout['headings'].index(heading)}"
    if f"{column} labels" not in arrays:
        return []
    labels = [*map(as_read, arrays[f"{column} labels"]), ""]
    return [labels[code] for code in arrays[column]]
