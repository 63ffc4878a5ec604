"""What the paper's 2-OV algorithms share: they take up to two families."""

from abc import abstractmethod
from dataclasses import replace

from ..core import Answer, Context, Goal, Question, Solver
from ..problems import KOV, VectorShape, bits


class TwoFamilySolver(Solver):
    problem = KOV
    goals = frozenset({Goal.DECIDE})
    automatic = False
    resumable = True

    def objection(self, shape: VectorShape, question: Question) -> str | None:
        return f"it takes two families, and there are {shape.k}" if shape.k > 2 else None

    @abstractmethod
    def decide_pair(self, instance: KOV, context: Context) -> Answer:
        """For exactly two families."""

    def decide(self, instance: KOV, context: Context) -> Answer:
        if instance.k == 2:
            return self.decide_pair(instance, context)
        neutral = [bits.all_ones(instance.dimension)[None]] * (2 - instance.k)
        answer = self.decide_pair(KOV.from_words([*instance.families, *neutral], instance.dimension), context)
        return answer if answer.witness is None else replace(answer, witness=answer.witness[: instance.k])
