import subprocess
import sys

from pysat.examples.rc2 import RC2
from pysat.formula import WCNF

from orthocover import SetCover
from orthocover.files import encode, write

COVER = SetCover([[0, 1], [2], [1, 2], [0], [0, 1, 2]], [0.5, 0.25, 2, 0, 3])
HIGHS = """
import highspy, sys
for path in sys.argv[1:]:
    model = highspy.Highs()
    model.silent()
    model.readModel(path)
    model.run()
    print(model.getObjectiveValue())
"""


def test_highs_reaches_the_optimum(tmp_path):
    odd_cycle = SetCover([[i, (i + 1) % 21] for i in range(21)])
    cases = {"priced": COVER, "limited": COVER.limited(1), "whole": odd_cycle}
    paths = [tmp_path / f"{name}.{suffix}" for name in cases for suffix in ("lp", "mps")]
    for path in paths:
        write(cases[path.stem], path)
    printed = subprocess.check_output([sys.executable, "-c", HIGHS, *paths], text=True)
    assert [round(float(value), 6) for value in printed.split()] == [0.75, 0.75, 3, 3, 11, 11]


def test_pysat_reaches_the_optimum(tmp_path):
    assert "wcnf holds only whole costs: each is multiplied by 4." in write(COVER, tmp_path / "a.wcnf")
    with RC2(WCNF(from_file=str(tmp_path / "a.wcnf"))) as solver:
        solver.compute()
        assert solver.cost == 3


def test_opb():
    assert encode(SetCover([[0], [0, 1]], [2, 3], max_sets=1), "opb").decode().splitlines() == [
        "* #variable= 2 #constraint= 3",
        "min: +2 x1 +3 x2 ;",
        "+1 x1 +1 x2 >= 1 ;",
        "+1 x2 >= 1 ;",
        "-1 x1 -1 x2 >= -1 ;",
    ]
