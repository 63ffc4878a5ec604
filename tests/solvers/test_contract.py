"""Every registered solver, pinned by name, against exhaustion."""

import pytest
from exhaustion import assert_solves, wanted
from hypothesis import assume, given
from hypothesis import strategies as st

import orthocover as oc
from orthocover.core import Goal
from orthocover.problems import Selection
from orthocover.testing import instances


def solvers_that(goal):
    able = [solver for solver in oc.registry().solvers if goal in solver.goals]
    return pytest.mark.parametrize("solver", able, ids=lambda solver: f"{solver.name}@{solver.problem.name}")


def asked(function, *arguments, **options):
    """Skip the draws that a solver openly refuses."""
    try:
        return function(*arguments, memory_limit="200MB", **options)
    except oc.InputError as refusal:
        assume("no route" not in str(refusal) and "memory" not in str(refusal))
        raise


def drawn_size(data, instance):
    return data.draw(st.none() | st.integers(0, 5)) if isinstance(instance, Selection) else None


@solvers_that(Goal.DECIDE)
@given(data=st.data())
def test_decides(solver, data):
    instance = data.draw(instances(solver.problem))
    if instance.optimises:
        instance = instance.limited(data.draw(st.integers(0, 4)))
    result = asked(oc.solve, instance, solver=solver.name)
    assert_solves(instance, result)
    assert result.route[-1] == solver.name or instance.obstacle()


@solvers_that(Goal.OPTIMISE)
@given(data=st.data())
def test_optimises(solver, data):
    instance = data.draw(instances(solver.problem)).changed(max_sets=None)
    assert_solves(instance, asked(oc.solve, instance, solver=solver.name))


@solvers_that(Goal.COUNT)
@given(data=st.data())
def test_counts(solver, data):
    instance = data.draw(instances(solver.problem))
    size = drawn_size(data, instance)
    assert asked(oc.count, instance, size, solver=solver.name) == len(wanted(instance, size))


@solvers_that(Goal.ENUMERATE)
@given(data=st.data())
def test_lists_each_solution_once(solver, data):
    instance = data.draw(instances(solver.problem))
    size = drawn_size(data, instance)
    listed = asked(lambda **options: list(oc.solutions(instance, size, **options)), solver=solver.name)
    assert sorted(result.witness for result in listed) == sorted(map(instance.label, wanted(instance, size)))
