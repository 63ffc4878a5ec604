import sys

import pytest

import orthocover as oc
from orthocover import plots


def drawn(instance, witness):
    result = oc.Result(status="feasible", witness=witness, verified=True, route=[], seconds=0)
    return plots.plot_cover(instance, result)


def test_a_cover_shows_what_only_one_set_covers(tmp_path):
    instance = oc.SetCover({"bo $_$": ["go", "css"], "cy": ["css"], "ann": ["sql", "go", "c"]})
    figure = drawn(instance, ["bo $_$", "ann"])
    [axes] = figure.axes
    columns = [label.get_text() for label in axes.get_xticklabels()]
    rows = [dict(zip(columns, row)) for row in axes.images[0].get_array().tolist()]
    assert rows == [{"sql": 2, "go": 1, "c": 2, "css": 0}, {"sql": 0, "go": 1, "c": 0, "css": 2}]
    assert axes.get_yticklabels()[0].get_text() == "ann"
    plots.save(figure, tmp_path / "cover.png")
    assert (tmp_path / "cover.png").read_bytes().startswith(b"\x89PNG")


def test_large_and_empty_covers():
    large = drawn(oc.SetCover([{i} for i in range(2000)]), list(range(2000)))
    assert large.axes[0].images[0].get_array().sum() == 2 * 800
    assert not drawn(oc.SetCover([]), []).axes[0].images[0].get_array().any()


def test_the_graph_names_every_step():
    text, known = " ".join(text.get_text() for text in plots.plot_reductions().axes[0].texts), oc.registry()
    names = [*map(str.upper, known.problems), *known.reductions, *(solver.name for solver in known.solvers)]
    assert [name for name in names if name not in text] == []


def test_the_exponents_peak_at_a_third():
    assert plots.plot_exponents().axes[0].texts[0].get_text() == "maximum 1.1547\nat α = 0.333, β = 0.333"


def test_a_missing_matplotlib_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    with pytest.raises(oc.InputError, match=r"orthocover\[plot\]"):
        plots.plot_reductions()
