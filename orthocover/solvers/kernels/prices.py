"""Lower bounds from prices on the elements.

For any prices y >= 0, a set's *reduced cost* is its cost less the prices of its elements. Every cover costs
at least sum(y) plus the negative reduced costs: the *bound*. A cover that uses a set with a positive reduced
cost costs that much more, and so does one that leaves out a set with a negative one.
"""

from typing import NamedTuple

import numpy as np

from .loader import kernel, step

ROUNDING = 1e-9
"""Bounds are lowered by this share of the sums behind them, far more than floating point can lose."""
MOMENTUM = 0.7
OVERSHOOT = 1.005
"""Steps aim a little past the target, or they would only ever approach it."""


class Market(NamedTuple):
    """Sets, and the room to price their elements in."""

    starts: np.ndarray
    members: np.ndarray
    costs: np.ndarray
    reduced: np.ndarray
    elements: np.ndarray
    """Those that are to be covered."""
    trial: np.ndarray
    shortfall: np.ndarray
    """For each element, 1 less the number of sets with a negative reduced cost that hold it."""
    direction: np.ndarray
    stride: np.ndarray
    """One number: the length of the next step, as a share of the one that would reach the target."""


@step
def evaluate(market: Market, sets: int, elements: int, prices: np.ndarray) -> float:
    """Return the bound, and fill `reduced` and `shortfall`."""
    total, bound = 0.0, 0.0
    for element in market.elements[:elements]:
        total += prices[element]
        market.shortfall[element] = 1
    for index in range(sets):
        members, reduced = (
            market.members[market.starts[index] : market.starts[index + 1]],
            market.costs[index],
        )
        for element in members:
            reduced -= prices[element]
        market.reduced[index] = reduced
        if reduced < 0:
            bound += reduced
            for element in members:
                market.shortfall[element] -= 1
    return bound + total - ROUNDING * (total - bound)


@step
def level_up(market: Market, sets: int, elements: int, prices: np.ndarray) -> bool:
    """Share each set's positive reduced cost among its elements, and raise each price by its least share.

    That makes no reduced cost negative, so the bound gains it all. False if some element is in no set.
    """
    shares = market.trial
    for element in market.elements[:elements]:
        shares[element] = np.inf
    for index in range(sets):
        members = market.members[market.starts[index] : market.starts[index + 1]]
        share = max(market.reduced[index], 0) / max(len(members), 1)
        for element in members:
            shares[element] = min(shares[element], share)
    for element in market.elements[:elements]:
        if shares[element] == np.inf:
            return False
        prices[element] += shares[element]
    return True


@step
def ascend(
    market: Market, sets: int, elements: int, prices: np.ndarray, target: float, rounds: int, patience: int
) -> float:
    """Improve the prices by subgradient steps with momentum, until their bound passes `target`.

    Return that bound. `reduced` is for those prices, unless the bound has passed.
    """
    trial, direction, best, stalled, current = market.trial, market.direction, -np.inf, 0, False
    for element in market.elements[:elements]:
        trial[element], direction[element] = prices[element], 0
    for turn in range(rounds + 1):
        bound = evaluate(market, sets, elements, trial)
        current, stalled = bound > best, stalled + 1
        if current:
            best, stalled = bound, 0
            for element in market.elements[:elements]:
                prices[element] = trial[element]
        elif stalled >= patience:
            market.stride[0] *= 0.6
            stalled = 0
        if best > target or turn == rounds:
            break
        length = 0.0
        for element in market.elements[:elements]:
            slope = MOMENTUM * direction[element] + (1 - MOMENTUM) * market.shortfall[element]
            direction[element] = slope if slope > 0 or trial[element] > 0 else 0
            length += direction[element] * direction[element]
        if length < 1e-9:
            break
        pace = market.stride[0] * (1 - MOMENTUM) * (target * OVERSHOOT + 0.5 - best) / length
        for element in market.elements[:elements]:
            trial[element] = max(trial[element] + pace * direction[element], 0)
    if not current and best <= target:
        evaluate(market, sets, elements, prices)
    return best


@kernel
def open_market(market: Market, prices: np.ndarray) -> None:
    """From prices of 0, price each element at the lowest cost per element among its sets."""
    for index in range(len(market.costs)):
        market.reduced[index] = market.costs[index]
    level_up(market, len(market.costs), len(market.elements), prices)


@kernel
def raise_prices(market: Market, prices: np.ndarray, target: float, rounds: int, bound: np.ndarray) -> None:
    bound[0] = ascend(market, len(market.costs), len(market.elements), prices, target, rounds, 10)
