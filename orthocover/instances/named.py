"""What the formats share whose labels are plain text."""

import unicodedata
from collections.abc import Iterable

from ..core import InputError, Label
from ..problems import Incidence, SetCover
from ..problems.labels import Labels
from .source import shown


def composed(text: str) -> str:
    """macOS stores "é" as two characters, and it must match the one that others store."""
    return unicodedata.normalize("NFC", text)


def gathered(rows: Iterable[Iterable[str]]) -> tuple[Incidence, list[str]]:
    """Number the members as they first occur."""
    index: dict[str, int] = {}
    numbered = [[index.setdefault(member, len(index)) for member in row] for row in rows]
    return Incidence.from_rows(numbered, len(index)), list(index)


def doubts(cover: SetCover) -> list[str]:
    """Names that may be one name, typed in two ways. They stay different."""
    found = []
    for labels in (cover.labels, cover.universe):
        seen: dict[str, str] = {}
        for name in (label for label in labels if isinstance(label, str)):
            first = seen.setdefault(unicodedata.normalize("NFKC", name).casefold().rstrip("."), name)
            if first != name:
                found.append(f"{shown(first)} and {shown(name)} are taken as different names")
                break
    return found


def as_text(label: Label) -> str:
    """What is left of a label in such a file."""
    text = composed(str(label)).replace("\ufeff", "")
    return "".join(c if c.isprintable() else " " for c in text).strip()


def texts(labels: Labels, noun: str) -> list[str]:
    names = [as_text(label) for label in labels]
    seen = {""}
    for label, name in zip(labels, names):
        if name in seen:
            raise InputError(f"as text, the {noun} name {shown(label)} is blank or like another. Use json.")
        seen.add(name)
    return names


def caveats(cover: SetCover) -> list[str]:
    names = (label for labels in (cover.labels, cover.universe) for label in labels)
    changed = next((label for label in names if as_text(label) != label and type(label) is not int), "")
    return [f"holds labels as trimmed text on one line: {changed!r} is changed"] if changed != "" else []


def same_sets(first: SetCover, second: SetCover) -> bool:
    """Whether both have the same sets in the same order, going by the text of the labels."""

    def spelled(cover: SetCover) -> tuple[list[str], set[str], list[set[str]]]:
        elements = texts(cover.universe, "element")
        sets = [{elements[member] for member in row} for row in cover.sets.to_lists()]
        return texts(cover.labels, "set"), set(elements), sets

    return spelled(first) == spelled(second)
