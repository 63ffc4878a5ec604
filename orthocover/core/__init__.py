"""The framework: problems, reductions, solvers and the routes between them. It knows no concrete problem."""

from .context import Context
from .errors import InputError, InternalError, OrthocoverError, Stopped, WitnessError
from .incumbent import Incumbent
from .problem import Cost, Goal, Label, Problem, Question, Shape, Witness
from .reduction import Branch, Keeps, LazyBranches, Overhead, Part, Reduction, Simplification, unchanged
from .runner import run_job
from .solver import Answer, Bounder, Estimate, Solver
from .tasks import Job, RangeJob, Report, Shift, Task

__all__ = [
    "Answer", "Bounder", "Branch", "Context", "Cost", "Estimate", "Goal", "Incumbent", "InputError",
    "InternalError", "Job", "Keeps", "Label", "LazyBranches", "OrthocoverError", "Overhead", "Part",
    "Problem", "Question", "RangeJob", "Reduction", "Report", "Shape", "Shift", "Simplification", "Solver",
    "Stopped", "Task", "Witness", "WitnessError", "run_job", "unchanged",
]  # fmt: skip
