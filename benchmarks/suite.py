"""The benchmark instances, made from a seed."""

import gzip
import itertools
import re
from collections.abc import Callable
from pathlib import Path

import networkx
import numpy as np

import orthocover as oc

Maker = Callable[[np.random.Generator], oc.core.Problem]


def random_cover(elements: int, sets: int, density: float, priced: bool = False) -> Maker:
    """With `priced`, cost grows with size, so that no set is plainly the best buy."""

    def make(random: np.random.Generator) -> oc.SetCover:
        matrix = random.random((sets, elements)) < density
        matrix = matrix[matrix.any(axis=1)]
        costs = (
            [20 + 10 * int(size) + int(random.integers(10)) for size in matrix.sum(axis=1)]
            if priced
            else None
        )
        return oc.SetCover(matrix, costs)

    return make


def pangram(word_list: Path, longest: int, priced: bool = False) -> Maker:
    """Cover the alphabet with words: the fewest words or, with `priced`, the fewest letters."""

    def make(random: np.random.Generator) -> oc.SetCover:
        content = word_list.read_bytes()
        text = (gzip.decompress(content) if word_list.suffix == ".gz" else content).decode()
        words = [word for word in text.split() if re.fullmatch("[a-z]+", word) and len(word) <= longest]
        return oc.SetCover([set(word) for word in words], list(map(len, words)) if priced else None)

    return make


def covering_design(points: int, block: int, strength: int) -> Maker:
    """The fewest blocks that hold every subset of `strength` points."""
    subsets = itertools.combinations
    return lambda random: oc.SetCover([set(subsets(b, strength)) for b in subsets(range(points), block)])


def queens(side: int) -> Maker:
    """The fewest queens that attack or occupy every square."""
    squares = itertools.product(range(side), repeat=2)
    pairs = itertools.combinations(squares, 2)
    edges = [((a, b), (x, y)) for (a, b), (x, y) in pairs if a == x or b == y or abs(a - x) == abs(b - y)]
    return lambda random: oc.DominatingSet(edges)


def fixed_weight(k: int, size: int, dimension: int, weight: int) -> Maker:
    rows = np.broadcast_to(np.arange(dimension) < weight, (size, dimension))
    return lambda random: oc.KOV([random.permuted(rows.copy(), axis=1) for _ in range(k)])


def bernoulli(k: int, size: int, dimension: int, density: float) -> Maker:
    return lambda random: oc.KOV([random.random((size, dimension)) < density for _ in range(k)])


def majority(size: int, dimension: int, density: float) -> Maker:
    """No pair is orthogonal, yet no coordinate says so: both sides hold a majority of 15 shared ones."""

    def make(random: np.random.Generator) -> oc.KOV:
        shared, families = random.choice(dimension, 15, replace=False), []
        for _ in range(2):
            rows = random.random((size, dimension)) < density
            rows[:, shared] = random.permuted(np.tile(np.arange(15) < 8, (size, 1)), axis=1)
            families.append(rows)
        return oc.KOV(families)

    return make


def tiers(word_list: Path | None) -> dict[str, dict[str, Maker]]:
    """Without a word list, the pangrams are left out."""
    cases = {
        "easy": {
            "sc-24x300": random_cover(24, 300, 0.12),
            "sc-28x3000": random_cover(28, 3000, 0.12),
            "sc-32x100k": random_cover(32, 100_000, 0.13),
            "sc-40x2000": random_cover(40, 2000, 0.17),
            "sc-48x20k": random_cover(48, 20_000, 0.2),
            "sc-64x1000": random_cover(64, 1000, 0.25),
            "sc-100x1000": random_cover(100, 1000, 0.36),
            "sc-200x2000": random_cover(200, 2000, 0.55),
        },
        "hard": {
            "hard-64x1M": random_cover(64, 1_000_000, 0.12),
            "hard-128x100k": random_cover(128, 100_000, 0.33),
            "hard-500x5000": random_cover(500, 5000, 0.55),
            "hard-256x5000": random_cover(256, 5000, 0.42),
            "hard-100x2000": random_cover(100, 2000, 0.11),
        },
        "priced": {
            "priced-26x20k": random_cover(26, 20_000, 0.2, priced=True),
            "priced-48x3000": random_cover(48, 3000, 0.22, priced=True),
        },
        "structured": {
            "design-9-4-2": covering_design(9, 4, 2),
            "design-8-4-3": covering_design(8, 4, 3),
            "queens-10": queens(10),
            "grid-10x10": lambda random: oc.DominatingSet(networkx.grid_2d_graph(10, 10)),
        },
        "vectors": {
            "ov2-d28": fixed_weight(2, 1_000_000, 28, 13),
            "ov2-d40": fixed_weight(2, 1_000_000, 40, 19),
            "ov2-d64": fixed_weight(2, 1_000_000, 64, 28),
            "ov2-d64-sparse": majority(1_000_000, 64, 0.2),
            "ov3-d26": fixed_weight(3, 100_000, 26, 17),
            "ov3-d64": fixed_weight(3, 20_000, 64, 38),
            "ov4-d48": fixed_weight(4, 5_000, 48, 34),
            "ov6-d28": bernoulli(6, 20_000, 28, 0.93),
        },
        "growth": {
            f"n-{sets}": random_cover(48, sets, 0.2) for sets in (100, 1000, 10_000, 100_000, 1_000_000)
        }
        | {f"d-{elements}": random_cover(elements, 1000, 0.25) for elements in (16, 32, 64, 96, 128)},
    }
    if word_list:
        cases["easy"] |= {"pangram": pangram(word_list, 99), "pangram-short": pangram(word_list, 5)}
        cases["priced"]["pangram-letters"] = pangram(word_list, 99, priced=True)
    return cases


def build(name: str, maker: Maker, seed: int) -> oc.core.Problem:
    return maker(np.random.default_rng([seed, *name.encode()]))
