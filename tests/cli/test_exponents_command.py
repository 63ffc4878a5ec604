import json

import pytest
from click.testing import CliRunner

from orthocover.cli import main


def run(arguments):
    return CliRunner().invoke(main, ["exponents", *arguments.split()])


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("--alpha 1/3 --beta 1/3", {"lambda": 0.5, "kappa": 2 / 3, "base": 1.1547}),
        ("--alpha 0 --beta 0.6 --closed-form", {"lambda": 0.2, "kappa": 0.32193, "base": 1.25}),
        ("--k 4", {"epsilon": 0.005743}),
    ],
)
def test_json(arguments, expected):
    assert json.loads(run(f"{arguments} --json").stdout) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    "arguments", ["", "--alpha 0.2", "--alpha 1/0 --beta 0", "--alpha 0.7 --beta 0.7", "--k -1", "--k 5000"]
)
def test_mistakes(arguments):
    assert run(arguments).exit_code == 2
