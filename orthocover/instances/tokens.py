"""Text of numbers, cut up and converted by numpy a block at a time."""

import functools
import re
from collections.abc import Iterable, Iterator
from decimal import Decimal

import numpy as np

from ..problems import Costs
from .source import FileError, Source, shown

ODD = -(2**31)
"""The value of a token that is not a whole number of at most `_DIGITS` digits."""
BLOCK_BYTES = 2**17
"""Small enough for the temporaries to stay in the cache."""
_DIGITS = 9
_SPACE = re.compile(rb"[\0- ]")
_DECIMAL = re.compile(rb"[+-]?\d{1,30}(\.\d{0,30})?([eE][+-]?\d{1,2})?")


class Tokens:
    """Token i is `values[i]`. The lines that have tokens start at `line_starts`."""

    def __init__(self, source: Source, text: bytes) -> None:
        self.source = source
        self._odd: dict[int, bytes] = {}
        values, firsts, numbers = [np.zeros(0, np.int32)], [np.zeros(1, np.int64)], [np.ones(1, np.int64)]
        tokens, lines = 0, 1
        for block in _blocks(text):
            octets = np.frombuffer(block, np.uint8)
            solid = octets > ord(" ")
            last = np.flatnonzero(solid[:-1] > solid[1:])
            numeric, odd = _numbers(octets, solid, last)
            for i, start, end in odd:
                token = self._odd[tokens + i] = block[start:end]
                numeric[i] = _whole(token)
            following = np.searchsorted(last, np.flatnonzero(octets == ord("\n")))
            filled = _last_of_equals(following)
            values.append(numeric)
            firsts.append(following[filled] + tokens)
            numbers.append(filled + (lines + 1))
            tokens, lines = tokens + len(numeric), lines + len(following)
        self.values = np.concatenate(values)
        starts = np.concatenate(firsts)
        filled = _last_of_equals(np.append(starts, tokens))[:-1]
        self.line_starts, self._line_numbers = starts[filled], np.concatenate(numbers)[filled]

    def __len__(self) -> int:
        return len(self.values)

    @functools.cached_property
    def line_sizes(self) -> np.ndarray:
        return np.diff(self.line_starts, append=len(self))

    def line(self, index: int) -> int | None:
        row = np.searchsorted(self.line_starts, index, "right") - 1
        return int(self._line_numbers[row]) if row >= 0 else None

    def spelling(self, index: int) -> str:
        return self._odd[index].decode(errors="replace") if index in self._odd else str(self.values[index])

    def error(self, index: int, message: str) -> FileError:
        return self.source.error(message, self.line(index))

    def cut_off(self, found: int, promised: int, nouns: str) -> FileError:
        message = f"the file ends after {found:,} of the {promised:,} {nouns} that its header promises"
        return self.error(len(self), f"{message}. Is it cut off?")

    def surplus(self, index: int, promised: int, nouns: str) -> FileError:
        return self.error(index, f"the file goes on after the {promised:,} {nouns} that its header promises.")

    def require_lines(self, promised: int, nouns: str, skipped: int = 0) -> None:
        found = len(self.line_starts) - skipped
        if found < promised:
            raise self.cut_off(found, promised, nouns)
        if found > promised:
            raise self.surplus(self.line_starts[skipped + promised], promised, nouns)

    def within(self, where: np.ndarray | slice, low: int, high: int, noun: str) -> np.ndarray:
        """The values of these tokens, which must lie from `low` to `high`."""
        values = self.values[where]
        if len(values) and not low <= int(values.min()) <= int(values.max()) <= high:
            index = int(np.arange(len(self))[where][((values < low) | (values > high)).argmax()])
            cause = f"is not a whole number from {low} to {high}"
            raise self.error(index, f"the {noun} {shown(self.spelling(index))} {cause}.")
        return values

    def costs(self, indices: np.ndarray) -> Costs | None:
        if self.source.unit_cost:
            return None
        values = self.values[indices]
        if values.min(initial=0) >= 0:
            return Costs.of(values)
        costs, known = values.tolist(), {}
        for position in np.flatnonzero(values < 0).tolist():
            index = int(indices[position])
            if (text := self.spelling(index)) not in known:
                known[text] = self.source.cost(text, functools.partial(self.line, index))
            costs[position] = known[text]
        return Costs.of(costs)


def _blocks(text: bytes) -> Iterator[bytes]:
    """Pieces that split no token, each between spaces."""
    start = 0
    while start < len(text):
        gap = _SPACE.search(text, start + BLOCK_BYTES)
        end = gap.start() if gap else len(text)
        yield b" " + text[start:end] + b" "
        start = end


def _numbers(
    octets: np.ndarray, solid: np.ndarray, last: np.ndarray
) -> tuple[np.ndarray, Iterable[tuple[int, int, int]]]:
    """The values of the tokens that end at `last`; and the index, start and end of each that is no number."""
    digits = octets - np.uint8(ord("0"))
    is_digit = digits < 10
    digits *= is_digit
    digits[1:] += digits[:-1] * np.uint8(10)  # Two at a time halves the passes over the tokens.
    values = digits.take(last).astype(np.int32)
    reaches = solid.copy()  # Whether a byte's token goes back `place` bytes.
    for place in range(1, _DIGITS + 1):
        reaches[place:] &= solid[:-place]
        if not reaches.any():
            break
        if place % 2 == 0:
            values += (np.roll(digits, place) * reaches).take(last) * np.int32(10**place)
    other = (solid ^ is_digit) | reaches
    if not other.any():
        return values, ()
    first = np.flatnonzero(solid[1:] > solid[:-1]) + 1
    negative = (octets[first] == ord("-")) & (first < last)
    values[negative] *= -1
    other[first[negative]] = False
    owners = np.searchsorted(last, np.flatnonzero(other))
    odd = owners[_last_of_equals(owners)]
    return values, zip(odd.tolist(), first[odd].tolist(), (last[odd] + 1).tolist())


def _last_of_equals(rising: np.ndarray) -> np.ndarray:
    is_last = np.ones(len(rising), bool)
    np.not_equal(rising[1:], rising[:-1], out=is_last[:-1])
    return np.flatnonzero(is_last)


@functools.lru_cache(maxsize=4096)
def _whole(token: bytes) -> int:
    """Spreadsheets and scripts write 3 as "3.0" or "3e0"."""
    if _DECIMAL.fullmatch(token) and (number := Decimal(token.decode())) == int(number):
        return int(number) if abs(number) < 10**_DIGITS else ODD
    return ODD


def number_lines(rows: Iterable[Iterable[object]]) -> bytes:
    return "".join(" ".join(map(str, row)) + "\n" for row in rows).encode()
