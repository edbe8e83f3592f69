"""DataFrames and dicts of columns on their way to flowd, and the user's keys on their way back. pandas is optional."""
import json
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._files import text_of
from ._numbers import WHOLE_FLOATS
from ._protocol import Array


def as_column(values: Any) -> NDArray[Any]:
    """Returns a copy of a column: as numbers if that loses nothing, and otherwise with the user's own objects."""
    dtype = getattr(values, "dtype", None)
    if isinstance(dtype, np.dtype) and (dtype.kind in "iufb" or isinstance(values, np.ndarray)):
        return np.array(values)
    cells = values.tolist() if hasattr(values, "tolist") else list(values)
    kinds = set(map(type, cells))
    if kinds == {float} or kinds <= {int, float} and all(type(cell) is float or abs(cell) < WHOLE_FLOATS for cell in cells):
        return np.array(cells)
    column = np.empty(len(cells), dtype=object)
    for row, cell in enumerate(cells):  # One by one, a tuple stays a cell.
        column[row] = cell
    return column


def as_read(text: str) -> str:
    """Is the same for texts that differ only in the spaces round them, in the kind of space, or in Unicode form."""
    if text.isascii():
        return text.strip()
    return re.sub(r"^[\s\ufeff\u200b]+|[\s\ufeff\u200b]+$", "", unicodedata.normalize("NFC", text)).replace("\xa0", " ")


class Column:
    """A column of the user's."""

    def __init__(self, heading: Any, given: Any) -> None:
        if isinstance(given, (str, bytes, Mapping)) or not isinstance(given, Iterable) or getattr(given, "ndim", 1) != 1:
            raise TypeError(f"the column {heading!r} must be a list or an array with one dimension")
        self.heading, self.values, self.dtype = heading, as_column(given), getattr(given, "dtype", None)

    @cached_property
    def _distinct(self) -> tuple[list[Any], NDArray[np.int64]]:
        """Has each value once, and the place among those of each row's."""
        if self.values.dtype.kind in "iufbMU":
            distinct, codes = np.unique(self.values, return_inverse=True)
            prints_otherwise = distinct.dtype.kind == "M" or distinct.dtype in (np.float16, np.float32)  # as Python's own type
            return list(distinct) if prints_otherwise else distinct.tolist(), codes.astype(np.int64)
        places: dict[Any, int] = {}
        try:
            numbers = [places.setdefault(cell, len(places)) for cell in self.values.tolist()]
        except TypeError:  # A cell cannot be hashed.
            return self.values.tolist(), np.arange(len(self.values), dtype=np.int64)
        return list(places), np.array(numbers, dtype=np.int64)

    @cached_property
    def keys(self) -> dict[str, Any]:
        """Has each value by the name that flowd gives it."""
        return {text_of(key).strip(): key for key in reversed(self._distinct[0])}

    @cached_property
    def names(self) -> list[str]:
        """Has the name that flowd gives the value of each row."""
        distinct, codes = self._distinct
        names = [as_read(text_of(key)) for key in distinct]
        return [names[code] for code in codes.tolist()]

    def arrays(self, name: str) -> dict[str, Array]:
        values = self.values
        if values.dtype.kind == "f":  # By way of its digits, a float32's 0.1 stays 0.1.
            return {name: Array("float64", (values.astype(str) if values.itemsize < 8 else values).astype(np.float64))}
        if values.dtype.kind in "iu" and np.can_cast(values.dtype, np.int64):
            return {name: Array("int64", values.astype(np.int64, copy=False))}
        distinct, codes = self._distinct
        return {name: Array("int64", codes), f"{name} labels": Array("text", json.dumps([*map(text_of, distinct)]).encode())}


class Table:
    """A copy of a table of the user's, which they may go on to change."""

    def __init__(self, name: str, source: Any) -> None:
        self.name = name
        self.index = source.index if hasattr(source, "iloc") else None  # It is None unless pandas has the table.
        # In a table of nodes, an index with no name may still hold the nodes.
        self.is_keyed_by_index = False
        # The index of a Series holds the nodes, whatever its name.
        self.heading_of_nodes = ""
        if name == "nodes" and self.index is not None and source.ndim == 1 and self.index.name not in (None, source.name):
            self.heading_of_nodes = text_of(self.index.name)
        self.columns = [Column(heading, values) for heading, values in self._columns_of(source)]
        self.headings = [text_of(column.heading) for column in self.columns]

    def _columns_of(self, source: Any) -> list[tuple[Any, Any]]:
        if self.index is not None:
            own = list(source.items()) if source.ndim == 2 else [("supply" if source.name is None else source.name, source)]
            return self._index_columns([heading for heading, _ in own]) + own
        if getattr(getattr(source, "dtype", None), "names", None):
            return [(heading, source[heading]) for heading in source.dtype.names]
        if hasattr(source, "to_dict"):  # as the frames of other libraries have
            source = source.to_dict()
        if isinstance(source, (list, tuple)) and source and all(isinstance(row, Mapping) for row in source):
            headings = dict.fromkeys(heading for row in source for heading in row)
            return [(heading, [row.get(heading) for row in source]) for heading in headings]
        if self.name == "nodes" and isinstance(source, (list, tuple, np.ndarray)) and np.ndim(source) == 1:
            return [("node", range(len(source))), ("supply", source)]
        if not isinstance(source, Mapping):
            kinds = "a DataFrame, a dict of columns, a list of dicts or a file"
            raise TypeError(f"the {self.name} must be {kinds}, not {type(source).__name__}")
        if self.name == "nodes" and not any(isinstance(value, Iterable) for value in source.values()):
            return [("node", list(source)), ("supply", list(source.values()))]
        return list(source.items())

    def _index_columns(self, headings: list[Any]) -> list[tuple[Any, Any]]:
        assert self.index is not None
        index = self.index
        has_nodes = any(text_of(heading).lower() in ("node", "site") for heading in headings)
        may_hold_nodes = self.name == "nodes" and set(index.names) == {None} and not has_nodes
        # Integers beside several columns are more likely to be what is left of the rows' numbers.
        self.is_keyed_by_index = may_hold_nodes and (index.dtype.kind not in "iu" or len(headings) == 1)
        if self.is_keyed_by_index:
            return [("id", index.to_flat_index())]
        return [(name, index.get_level_values(k)) for k, name in enumerate(index.names) if name not in (None, *headings)]

    def arrays(self) -> dict[str, Array]:
        return {name: a for k, column in enumerate(self.columns) for name, a in column.arrays(f"{self.name} {k}").items()}


def lookalikes(tables: Iterable[Table]) -> list[str]:
    """Returns a warning if the tables have strings that Python tells apart, and flowd does not."""
    columns = [column for table in tables for column in table.columns if column.values.dtype.kind in "OU"]
    spelt: dict[str, str] = {}
    for key in (key for column in columns for key in column._distinct[0] if isinstance(key, str)):
        name = as_read(key)
        first = spelt.setdefault(name, key)
        if name and first != key:
            return [f"names such as {first!a} and {key!a} differ only in spacing or Unicode form, and are read as one"]
    return []


def keys_of(names: Sequence[str], tables: Iterable[Table], heading: str = "") -> tuple[list[Any], Column | None]:
    """Returns the user's key for each name, and a column that has them all, if there is one.

    Two columns may spell different keys alike. One with the same heading then goes first, and one of floats goes last.
    """
    columns = [column for table in tables for column in table.columns]
    keys: dict[str, Any] = {}
    sole = None
    for group in (
        [column for column in columns if text_of(column.heading).lower() == heading],
        *([column for column in columns if column.values.dtype.kind in kinds] for kinds in ("OUMb", "iu", "f")),
    ):
        missing = {name for name in names if name not in keys}
        if not missing:
            break
        for column in sorted(group, key=lambda column: -len(missing & column.keys.keys())):
            found = (missing & column.keys.keys()) - keys.keys()
            keys |= {name: column.keys[name] for name in found}
            sole = column if len(found) == len(names) else sole
    return [keys.get(name, name) for name in names], sole
