"""Share time among routes whose estimates may be far off.

Branch and bound cannot be priced beforehand. So such routes run on trial, for allowances that grow
geometrically, and the pace they show replaces their estimates. A resumable route loses nothing between
trials. In between, a small part of the time goes to bounds and simplification.
"""

import math
from collections.abc import Callable
from typing import TypeVar

from .context import Context, Overdue
from .routing import Route

Outcome = TypeVar("Outcome")

FIRST_ALLOWANCE = 0.004
GROWTH = 3
EXPLORATION = 0.05
"""Before a route is trusted with its time, each unpredictable rival gets up to this share of it."""
GAMBLE = 1 / 3
"""A route that cannot resume gets this share of what the next best still needs."""


class Portfolio:
    def __init__(self, context: Context, records: dict[str, list[float]], unit: float) -> None:
        self.context = context
        self.records = records
        """For each first step, the seconds it has had and the seconds it seems to need still."""
        self.allowance = max(FIRST_ALLOWANCE, unit)

    def spent(self, route: Route) -> float:
        return self.records.get(route.first.name, [0.0])[0]

    def remaining(self, route: Route) -> float:
        return self.records.get(route.first.name, [0.0, route.seconds])[1]

    def choose(self, routes: list[Route], improvable: bool) -> tuple[Route, float]:
        """The route to run next, and for how long."""
        favourite, *rivals = sorted(routes, key=self.remaining)
        stake = EXPLORATION * self.remaining(favourite)
        if _resumes(favourite) and not favourite.solver.predictable:
            stake = min(stake, EXPLORATION * 2 * self.spent(favourite))
        for rival in rivals:
            if (
                _resumes(rival)
                and not rival.solver.predictable
                and self.spent(rival) + self.allowance / 8 < stake
            ):
                return rival, min(self.allowance, stake)
        if favourite.solver.predictable or not (rivals or improvable):
            return favourite, math.inf
        if _resumes(favourite):
            return favourite, self.allowance
        gamble = GAMBLE * self.remaining(rivals[0]) if rivals else math.inf
        return favourite, max(gamble, 2 * self.remaining(favourite))

    def run(
        self,
        plan: Callable[[bool], list[Route]],
        follow: Callable[[Route, Context], Outcome],
        improve: Callable[[float], Outcome | None] | None = None,
    ) -> Outcome:
        """`plan(hasty)` lists the routes. `improve(seconds)` works on bounds, and may settle the matter."""
        routes, improved = plan(not self.records), 0.0
        while True:
            route, seconds = self.choose(routes, improve is not None)
            effort = _effort(min(seconds, self.remaining(route)) + self.spent(route))
            if improve and effort > 2 * improved:
                improved = min(effort, max(4 * improved, self.allowance / 2))
                if (outcome := improve(improved)) is not None:
                    return outcome
                routes = plan(False)
                continue
            try:
                return self.attempt(route, seconds, follow)
            except Overdue:
                if self.context.clock.now() >= self.context.trial_deadline:
                    raise
            if seconds >= self.allowance:
                self.allowance *= GROWTH
            routes = plan(False)

    def attempt(self, route: Route, seconds: float, follow: Callable[[Route, Context], Outcome]) -> Outcome:
        context, name = self.context, route.first.name
        spent, began = self.spent(route), context.clock.now()
        if not _resumes(route) and context.ledger.path and not route.solver.predictable:
            lost = max(
                2 * spent, 1.0
            )  # If the process is killed, its successor must not gamble the same again.
            self.records[name] = [lost, max(lost / GAMBLE, self.remaining(route))]
        context.pace.share = None
        try:
            return follow(route, context.trial(seconds))
        except Overdue:
            spent += context.clock.now() - began
            projected = context.pace.remaining if _resumes(route) else None
            self.records[name] = [spent, max(projected or GROWTH * spent / GAMBLE, spent / 4)]
            raise


def _resumes(route: Route) -> bool:
    return route.solver.resumable and route.branches <= 1 and all(step.automatic for step in route.reductions)


def _effort(seconds: float) -> float:
    """What bounds are worth beside this much solving: a good share at first, and less and less."""
    if seconds < FIRST_ALLOWANCE / 2:
        return 0.0
    return min(seconds / 4, 0.02 * math.sqrt(seconds), 0.5)
