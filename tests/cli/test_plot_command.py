from pathlib import Path

import pytest
from click.testing import CliRunner

from orthocover.cli import main


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("team.sets").write_text("ann: sql go\nbo: go css\ncy: css\n")
    Path("pair.ov").write_text("p ov 2 2\n1 01\n2 10\n")


@pytest.mark.parametrize(
    ("arguments", "status", "written"),
    [
        ("team.sets -o team.svg", 0, ["team.svg"]),
        ("reductions", 0, ["reductions.png"]),
        ("team.sets --max-sets 1", 0, []),
        ("team.sets -o team.gif", 2, []),
        ("exponents -o nowhere/base.png", 2, []),
        ("pair.ov", 2, []),
    ],
)
def test_plot(arguments, status, written):
    assert CliRunner().invoke(main, ["plot", *arguments.split()]).exit_code == status
    assert [path.name for path in Path().iterdir() if path.suffix not in (".sets", ".ov")] == written
