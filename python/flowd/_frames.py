"""A plan's tables, as DataFrames if the user's were, and otherwise as dicts of arrays."""
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._files import text_of
from ._scopes import SCOPES, own_rows, scopes_of
from ._tables import Column, Table, as_column, keys_of


def tables_of(layouts: Sequence[Mapping[str, Any]], arrays: Mapping[str, Any], given: Mapping[str, Table]) -> dict[str, Any]:
    """Returns the tables of a reply, by their names in lower case."""
    scopes = scopes_of(layouts, arrays)
    return {layout["name"].lower(): _table_of(layout, arrays, given, scopes) for layout in layouts}


def _table_of(
    layout: Mapping[str, Any], arrays: Mapping[str, Any], given: Mapping[str, Table], scopes: Mapping[str, set[str]]
) -> Any:
    """Returns a table of a reply. Its rows and its keys lead back to the tables that were given."""
    name = layout["name"]
    source = next((given[file] for file in ("nodes", "arcs") if file in given and f"{name} rows of {file}" in arrays), None)
    rows = None if source is None else own_rows(layout, arrays, source, scopes)
    columns: dict[str, NDArray[Any]] = {}
    origins: dict[str, Column] = {}  # the user's column that has all the values of one
    for k, heading in enumerate(layout["headings"] or ()):
        values, labels = np.array(arrays[f"{name} {k}"]), arrays.get(f"{name} {k} labels")
        origin = None
        if heading in layout["carried"] and source is not None and rows is not None:
            origin = _carried(heading, source)
        if origin is not None and rows is not None:
            values = _picked(origin.values, rows)
        elif labels is not None:
            keys, origin = keys_of(labels, given.values(), heading)
            values = _picked(as_column(keys), values)
        columns[heading] = values
        if origin is not None:
            origins[heading] = origin
    if source is not None and rows is not None:
        order = np.argsort(np.where(rows < 0, np.iinfo(np.int64).max, rows), kind="stable")
        columns, rows = {heading: values[order] for heading, values in columns.items()}, rows[order]
    if all(table.index is None for table in given.values()):
        return columns
    return _frame(columns, origins, source, rows)


def _carried(heading: str, source: Table) -> Column | None:
    """Returns the user's column that flowd did not read, and has carried through as text."""
    own = heading.removesuffix(" (input)")
    return next((column for column, text in zip(source.columns, source.headings) if text.strip() == own), None)


def _picked(values: NDArray[Any], places: NDArray[np.int64]) -> NDArray[Any]:
    """Returns the values at some places, where −1 is an empty cell."""
    if np.all(places >= 0):
        return values[places]
    picked = values[places] if values.dtype.kind == "f" else values[places].astype(object)
    picked[places < 0] = np.nan if values.dtype.kind == "f" else None
    return picked


def _frame(
    columns: Mapping[str, NDArray[Any]], origins: Mapping[str, Column], source: Table | None, rows: NDArray[np.int64] | None
) -> Any:
    import pandas

    frame = pandas.DataFrame(columns)
    for heading, origin in origins.items():
        if origin.dtype is not None and not (isinstance(origin.dtype, np.dtype) and frame[heading].isna().any()):
            frame[heading] = frame[heading].astype(origin.dtype)
    if source is None or rows is None or source.index is None:
        return frame
    index, own = source.index, rows[rows >= 0]
    frame.index = index[own].append(_more_labels(source, frame.iloc[len(own):])) if len(own) < len(rows) else index[own]
    frame.index.names = index.names if frame.index.nlevels == index.nlevels else frame.index.names
    repeated = [name for name in (*index.names, "id" if source.is_keyed_by_index else None) if name in frame]
    # A row that holds for all periods or commodities has none in its label, so that column must stay.
    return frame.drop(columns=[name for name in repeated if name not in SCOPES or not _has_gaps(frame.index, name)])


def _has_gaps(index: Any, name: str) -> bool:
    return any(text_of(label) == "" for label in index.get_level_values(name).unique())


def _more_labels(source: Table, more: Any) -> Any:
    """Returns an index for the rows that the user's table lacks, such as nodes that only the arcs name."""
    import pandas

    assert source.index is not None
    is_numbered = source.index.names == [None] and source.index.dtype.kind in "iu" and not source.is_keyed_by_index
    if is_numbered:
        return pandas.RangeIndex(len(more)) + source.index.max() + 1
    if source.index.nlevels > 1 and None not in source.index.names:
        return pandas.MultiIndex.from_arrays([more[name] if name in more else more.iloc[:, 0] for name in source.index.names])
    return pandas.Index(more.iloc[:, 0].tolist(), tupleize_cols=source.index.nlevels > 1)
