"""Branch and bound with costs, on the bounds of `prices`. It meets every cover within `limit` once.

A node inherits its parent's prices, drops the candidates that they rule out, and improves them on the rest.
It branches on the holders of the rarest element, lowest reduced cost first, and each child bars the earlier
ones. A set that the bound cannot do without is the only child.

A node's candidates are the front of its parent's, in one shared array.
"""

from typing import Any, NamedTuple

import numpy as np

from .loader import kernel, step
from .prices import ROUNDING, Market, ascend
from .tree import BRANCHES, COVERED, DONE, PAUSED

FRAME = np.dtype(
    [(name, np.int64) for name in ("size", "first", "next", "end")]  # The children are a range of `children`.
    + [("spent", np.float64), ("bound", np.float64)],
    align=True,
)
CURSOR = np.dtype([("depth", np.int64), ("work", np.int64), ("limit", np.float64)], align=True)


class Shop(NamedTuple):
    starts: np.ndarray
    members: np.ndarray
    costs: np.ndarray
    rounds: int
    cursor: np.ndarray
    frames: np.ndarray
    """Frame 0 is a formality: it holds the task's prices and candidates, and its one child picks nothing."""
    prices: np.ndarray
    """Shape (depths, elements). A covered element's is 0."""
    candidates: np.ndarray
    barred: np.ndarray
    """True for chosen sets too."""
    covering: np.ndarray
    holders: np.ndarray
    """How many candidates hold each element."""
    children: np.ndarray
    penalties: np.ndarray
    """Each child's reduced cost."""
    market: Market
    """The current node's candidates, cut down to the uncovered elements."""


@step
def cover(shop: Shop, index: int, change: int) -> None:
    for element in shop.members[shop.starts[index] : shop.starts[index + 1]]:
        shop.covering[element] += change


@step
def inherit_prices(shop: Shop, depth: int) -> tuple[int, float]:
    """Return how many elements are uncovered, and what their prices add up to."""
    prices, inherited, elements, total = shop.prices[depth], shop.prices[depth - 1], 0, 0.0
    for element in range(len(prices)):
        uncovered = shop.covering[element] == 0
        prices[element] = inherited[element] if uncovered else 0
        shop.market.elements[np.uint64(elements)] = element
        elements += uncovered
        total += prices[element]
    return elements, total


@step
def swap(candidates: np.ndarray, first: int, second: int) -> None:
    candidates[np.uint64(first)], candidates[np.uint64(second)] = candidates[second], candidates[first]


@step
def stock_market(shop: Shop, depth: int, total: float, budget: float) -> int:
    """Move the candidates that the inherited prices allow to the front, and into the market. Return how many."""
    market, prices, size = shop.market, shop.prices[depth], shop.frames[depth - 1]["size"]
    bound = total
    for place in range(size):
        index, reduced = shop.candidates[place], np.inf
        if not shop.barred[index] and shop.costs[index] <= budget:
            reduced = shop.costs[index]
            for element in shop.members[shop.starts[index] : shop.starts[index + 1]]:
                reduced -= prices[element]
            bound += min(reduced, 0)
        market.reduced[place] = reduced
    slack, kept = budget - bound + ROUNDING * (2 * total - bound), 0
    for place in range(size if slack >= 0 else 0):
        if market.reduced[place] <= slack:
            index, end = shop.candidates[place], market.starts[kept]
            for element in shop.members[shop.starts[index] : shop.starts[index + 1]]:
                market.members[np.uint64(end)] = element
                end += shop.covering[element] == 0
            if end > market.starts[kept]:
                swap(shop.candidates, kept, place)
                market.costs[kept], market.starts[kept + 1] = shop.costs[index], end
                kept += 1
    shop.cursor[0]["work"] += 12 * size + 3 * len(prices)
    return kept


@step
def rarest_element(shop: Shop, depth: int, sets: int, elements: int, slack: float) -> int:
    """Among the candidates within `slack`. Of equally rare elements, the dearest."""
    market, prices = shop.market, shop.prices[depth]
    for element in market.elements[:elements]:
        shop.holders[element] = 0
    for place in range(sets):
        if market.reduced[place] <= slack:
            for element in market.members[market.starts[place] : market.starts[place + 1]]:
                shop.holders[element] += 1
    rarest = market.elements[0]
    for element in market.elements[:elements]:
        fewer = shop.holders[rarest] - shop.holders[element]
        if fewer > 0 or (fewer == 0 and prices[element] > prices[rarest]):
            rarest = element
    return rarest


@step
def sort_children(shop: Shop, first: int, end: int) -> None:
    """Shell sort, by penalty."""
    gap = (end - first) // 3 + 1
    while gap:
        for place in range(first + gap, end):
            child, penalty, hole = shop.children[place], shop.penalties[place], place
            while hole - gap >= first and shop.penalties[hole - gap] > penalty:
                shop.children[hole], shop.penalties[hole] = (
                    shop.children[hole - gap],
                    shop.penalties[hole - gap],
                )
                hole -= gap
            shop.children[hole], shop.penalties[hole] = child, penalty
        gap = 0 if gap == 1 else gap // 3 + 1 if gap > 2 else 1


@step
def list_children(shop: Shop, depth: int, sets: int, element: int, slack: float) -> None:
    """Also drop the candidates beyond `slack`."""
    market, frame = shop.market, shop.frames[depth]
    first = end = shop.frames[depth - 1]["end"]
    kept, needed = 0, -1
    for place in range(sets):
        reduced, index = market.reduced[place], shop.candidates[place]
        if reduced <= slack:
            if -reduced > slack:
                needed = index
            for member in market.members[market.starts[place] : market.starts[place + 1]]:
                if member == element:
                    shop.children[end], shop.penalties[end] = index, reduced
                    end += 1
            swap(shop.candidates, kept, place)
            kept += 1
    if needed >= 0 and end > first:
        shop.children[first], shop.penalties[first], end = needed, 0, first + 1
    sort_children(shop, first, end)
    frame["size"], frame["first"], frame["next"], frame["end"] = kept, first, first, end


@step
def expand(shop: Shop, depth: int) -> int:
    """Return COVERED if nothing is left, DONE if the bound rules the node out, and else BRANCHES."""
    frame, limit = shop.frames[depth], shop.cursor[0]["limit"]
    budget = limit * (1 + ROUNDING) - frame["spent"]
    elements, total = inherit_prices(shop, depth)
    if budget < 0 or elements == 0:
        return DONE if budget < 0 else COVERED
    sets = stock_market(shop, depth, total, budget)
    if sets == 0:
        return DONE
    entries = shop.market.starts[sets]
    rounds = min(shop.rounds, (1 << 24) // entries)
    shop.market.stride[0] = STRIDE
    bound = ascend(shop.market, sets, elements, shop.prices[depth], budget, rounds, PATIENCE)
    shop.cursor[0]["work"] += (rounds + 3) * (entries + 4 * (sets + elements))
    if bound > budget:
        return DONE
    frame["bound"] = frame["spent"] + bound
    list_children(
        shop, depth, sets, rarest_element(shop, depth, sets, elements, budget - bound), budget - bound
    )
    return BRANCHES


STRIDE, PATIENCE = 2.0, 3


@kernel
def explore_shop(shop: Shop, budget: int) -> int:
    """Go on until the task is DONE, the budget is spent (PAUSED), or the current child has COVERED all."""
    cursor: Any = shop.cursor[0]
    cursor["work"] = 0
    while True:
        depth = cursor["depth"]
        frame = shop.frames[depth]
        if frame["next"] == frame["end"]:
            if depth <= 1:
                return DONE
            for child in shop.children[frame["first"] : frame["end"]]:
                shop.barred[child] = False
            cover(shop, shop.children[shop.frames[depth - 1]["next"] - 1], -1)
            cursor["depth"] -= 1
            continue
        if cursor["work"] > budget and (depth > 1 or frame["next"] > frame["first"]):
            return PAUSED
        index, penalty = shop.children[frame["next"]], shop.penalties[frame["next"]]
        frame["next"] += 1
        shop.frames[depth + 1]["spent"] = frame["spent"]
        if depth:
            shop.barred[index] = True
            if frame["bound"] + max(penalty, 0) > cursor["limit"] * (1 + ROUNDING):
                continue
            cover(shop, index, 1)
            shop.frames[depth + 1]["spent"] += shop.costs[index]
        outcome = expand(shop, depth + 1)
        if outcome == BRANCHES:
            cursor["depth"] += 1
            continue
        if depth:
            cover(shop, index, -1)
        if outcome == COVERED:
            return COVERED
