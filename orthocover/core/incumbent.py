"""The best witness and bound known for an instance. Nothing gets in unverified."""

from collections.abc import Callable
from typing import Any

from .errors import InternalError
from .problem import Cost, Problem, Witness


def checked(instance: Problem, witness: Witness, author: str) -> Witness:
    if flaw := instance.flaw(witness):
        raise InternalError(f"{author} gave a wrong witness for {instance.name}: {flaw}. This is a bug.")
    return witness


class Incumbent:
    def __init__(self, instance: Problem, ceiling: Cost | None = None) -> None:
        self.instance = instance
        self.witness: Witness | None = None
        self.cost: Cost | None = None
        self.ceiling = ceiling
        """The cost to beat: the witness's, or less if a sibling branch did better."""
        self.lower: Cost = 0
        """No witness costs less. For a decision: none has fewer items."""
        self.relaxed: Cost = 0
        """The part of `lower` that took no search. Routing reads from it how hard a search will be."""
        self.hint: Witness | None = None
        """The witness or, for a decision, the best that breaks only the limit. Routing reads it."""
        self.refuted = False
        """For a decision: whether it is proved that there is no witness."""
        self.notes: dict[str, Any] = {}
        """What a bounder keeps between its turns, and solvers may use."""
        self.on_witness: Callable[[Witness], None] | None = None
        self.on_bound: Callable[[Cost], None] | None = None
        self.on_change: Callable[[], None] | None = None

    def offer(self, witness: Witness, author: str) -> None:
        """Verify a witness, and keep it if it is the best so far."""
        cost = self.instance.cost(checked(self.instance, witness, author))
        if self.witness is not None and (cost is None or self.cost is None or cost >= self.cost):
            return
        self.witness, self.hint, self.cost = witness, witness, cost
        if cost is not None:
            self.undercut(cost)
        self.changed()
        if self.on_witness:
            self.on_witness(witness)

    def undercut(self, ceiling: Cost) -> None:
        if self.ceiling is None or ceiling < self.ceiling:
            self.ceiling = ceiling

    def prove(self, lower: Cost) -> None:
        """Record that no witness under the ceiling costs less than this."""
        if self.ceiling is not None and self.instance.optimises:
            lower = min(lower, self.ceiling)
        if lower > self.lower:
            self.lower = lower
            self.changed()
            if self.on_bound:
                self.on_bound(lower)

    def close(self) -> None:
        """Record that a complete search found nothing more."""
        if not self.instance.optimises:
            self.refuted = self.witness is None
        elif self.ceiling is not None:
            self.prove(self.ceiling)
        self.changed()

    def changed(self) -> None:
        if self.on_change:
            self.on_change()

    @property
    def settled(self) -> bool:
        if not self.instance.optimises:
            return self.witness is not None or self.refuted
        return self.ceiling is not None and self.lower >= self.ceiling
