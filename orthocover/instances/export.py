"""What the formats for other solvers share. In all of them, variable i, from 1, chooses set i."""

from ..core import InputError
from ..problems import SetCover


def require_variables(cover: SetCover, format: str) -> range:
    if not len(cover.sets):
        raise InputError(f"{format} needs at least one variable, and the instance has no set.")
    return range(1, len(cover.sets) + 1)


def limit_caveats(cover: SetCover) -> list[str]:
    return [] if cover.max_sets is None else ["asks for the cheapest cover within max_sets, not just any"]


def text_lines(lines: list[str]) -> bytes:
    return "\n".join([*lines, ""]).encode()
