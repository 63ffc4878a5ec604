"""Collections of sets as Python programs hold them: mappings, sequences, matrices and data frames."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ..core import InputError, Label
from .incidence import Incidence
from .labels import Labels, checked_labels, quoted
from .selection import whole_number


def membership(sets: Any, universe: Any, noun: str) -> tuple[Incidence, Labels | None, Labels]:
    """Return the rows, their labels if they have any, and the labels of the members.

    `universe` is a number of members, their labels, or None for those that occur.
    """
    if universe is not None and not isinstance(universe, Iterable):
        universe = range(whole_number(universe, "universe"))
    names = None
    if hasattr(sets, "iloc") and hasattr(sets, "columns"):
        names, universe = list(sets.index), list(sets.columns) if universe is None else universe
        sets = sets.to_numpy()
    if hasattr(sets, "tocoo"):
        entries = sets.tocoo(copy=True)
        entries.sum_duplicates()
        ones = zero_one(entries.data)
        sets = Incidence.from_pairs(entries.row[ones], entries.col[ones], *entries.shape)
    elif isinstance(sets, np.ndarray) and (sets.ndim != 1 or sets.dtype != object):
        if sets.ndim != 2:
            raise InputError(f"a matrix needs two dimensions, with a row for each {noun}.")
        sets = Incidence.from_matrix(zero_one(np.asarray(sets)))
    if isinstance(sets, Incidence):
        return sets, names, checked_labels(universe, sets.width, "column")
    if isinstance(sets, Mapping) or hasattr(sets, "iloc"):
        names, sets = list(sets.keys()), [row for _, row in sets.items()]
    if isinstance(sets, str | bytes) or not isinstance(sets, Iterable):
        raise InputError(f"expected a mapping, a sequence or a matrix of {noun}s, not {type(sets).__name__}.")
    try:
        rows = [_members(row, noun) for row in sets]
        if universe is None:
            universe = _ordered(dict.fromkeys(member for row in rows for member in row))
        elif not isinstance(universe, range):
            universe = _ordered(universe) if isinstance(universe, set | frozenset) else list(universe)
        members = checked_labels(universe, len(universe), "element")
        index = {member: position for position, member in enumerate(members)}
        return (
            Incidence.from_rows([[index[member] for member in row] for row in rows], len(index)),
            names,
            members,
        )
    except KeyError as error:
        raise InputError(f"{quoted(error.args[0])} is in one {noun}, but not in the universe.") from None
    except TypeError as error:
        raise InputError(f"each {noun} must be a collection of hashable members ({error}).") from None


def _members(row: Any, noun: str) -> list[Label]:
    if isinstance(row, str):  # It would pass for a set of letters.
        raise InputError(f"each {noun} must be a collection of members, not the text {quoted(row)}.")
    return list(row.tolist() if isinstance(row, np.ndarray) else row)


def _ordered(members: Iterable[Any]) -> list[Label]:
    """Sorted, since the order of a Python set changes from run to run."""
    try:
        return sorted(members)
    except TypeError:
        return sorted(members, key=repr)


def zero_one(values: np.ndarray) -> np.ndarray:
    """The truth values of an array that must hold only 0 and 1."""
    if values.dtype == bool:
        return values
    try:
        ones = values == 1
        other = ~(ones | (values == 0))
    except TypeError:
        raise InputError("a matrix may hold only 0 and 1, and this one has missing values.") from None
    if other.any():
        raise InputError(f"a matrix may hold only 0 and 1, not {quoted(values[other][0])}.")
    return np.asarray(ones, bool)
