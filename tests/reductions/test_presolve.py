import networkx
import numpy as np
import pytest
from cover_cases import PRICINGS, domination, random_cover, steiner
from exhaustion import assert_solves

import orthocover as oc
from orthocover.reductions import Presolve
from orthocover.testing import check_round_trip


def side_by_side(*instances):
    sets = [{(i, e) for e in row} for i, part in enumerate(instances) for row in part.sets.to_lists()]
    return oc.SetCover(sets, [part.costs[j] for part in instances for j in range(len(part.sets))])


def core(instance):
    [branch] = Presolve().branches(instance)
    return branch


@pytest.mark.parametrize("pricing", [None, *PRICINGS])
def test_sparse_instances_keep_their_optimum_and_every_limit(pricing):
    for seed in range(25):
        instance = random_cover(seed, 10, 9, 0.12 + seed % 3 / 10, pricing)
        for posed in (instance, instance.limited(seed % 6)):
            check_round_trip(Presolve(), posed)
            assert_solves(posed, oc.solve(posed, via=["presolve"]))


@pytest.mark.parametrize("seed", range(6))
def test_larger_instances_agree_with_the_mip(seed):
    instance = domination(seed, 120, 2)
    assert len(core(instance).target.sets) < 120
    assert oc.solve(instance, via=["presolve"]).cost == oc.solve(instance, solver="mip").cost


def test_a_set_is_dominated_only_by_one_that_is_no_dearer():
    triangle = [{0, 1}, {1, 2}, {0, 2}]
    assert core(oc.SetCover([*triangle, {0}], [2, 2, 2, 1])).target.labels == range(4)
    assert core(oc.SetCover([*triangle, {0}], [2, 2, 2, 2])).target.labels == (0, 1, 2)
    assert core(oc.SetCover([*triangle, {0}], [2, 2, 2, 1], max_sets=2)).target.labels == (0, 1, 2)


def test_a_long_chain_of_forced_sets_settles_the_instance():
    result = oc.solve(oc.DominatingSet(networkx.path_graph(3000)), via=["presolve"])
    assert (result.status, result.cost, result.route) == ("optimal", 1000, ["neighbourhoods", "presolve"])


@pytest.mark.parametrize("solver", [None, "search", "mip"])
def test_components_add_up_and_share_one_limit(solver):
    instance = side_by_side(steiner(2), oc.SetCover([{0, 1}, {1, 2}, {0, 2}]), steiner(2), oc.SetCover([{0}]))
    assert sorted(len(part.items) for part in core(instance).parts) == [3, 9, 9]
    options = {"via": ["presolve"], "solver": solver}
    assert oc.solve(instance, **options).cost == 13
    assert [oc.solve(instance, max_sets=t, **options).status for t in (0, 5, 12, 13)] == [
        *["infeasible"] * 3,
        "feasible",
    ]


def test_routing_takes_a_large_instance_to_its_small_cores():
    padding = oc.SetCover(np.arange(20000).reshape(-1, 2).tolist() + [[e] for e in range(20000)])
    result = oc.solve(side_by_side(steiner(3), padding, steiner(3)))
    assert (result.status, result.cost, result.route) == (
        "optimal",
        10036,
        ["presolve", "complement", "search"],
    )


def test_counts_never_go_through_it():
    instance = oc.SetCover([{0, 1}, {0, 1}, {2}, {1, 2}])
    assert oc.count(instance) == 4
    with pytest.raises(oc.InputError, match="presolve: it loses counts"):
        oc.count(instance, via=["presolve"])


@pytest.mark.parametrize("solver", [None, "priced-search", "mip"])
def test_a_limit_counts_sets_whatever_unit_the_dropped_costs_had(solver):
    sets = [[0, 1, 3], [0, 2, 3], [0, 4], [0, 1], [0, 3, 4], [0, 1, 2], [0, 1, 4], [0]]
    instance = oc.SetCover(sets, [1] * 7 + [0.5])
    assert core(instance.limited(2)).target.costs.unit == 1
    for copies in (1, 3):
        result = oc.solve(
            side_by_side(*[instance] * copies), max_sets=2 * copies, via=["presolve"], solver=solver
        )
        assert result.status == "feasible"
