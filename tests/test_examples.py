import subprocess
import sys
from pathlib import Path

EXAMPLES = Path(__file__).parent.parent / "examples"
SOURCE = "def sign(x):\n    if x < 0:\n        return -1\n    if x > 0:\n        return 1\n    return 0\n"
TESTS = """
from sign import sign
def test_negative(): sign(-1)
def test_positive(): sign(1)
def test_zero(): sign(0)
def test_both_sides(): sign(-2), sign(2)
for test in (test_negative, test_positive, test_zero, test_both_sides): test()
"""


def test_fewest_tests_reads_what_coverage_records(tmp_path):
    (tmp_path / "sign.py").write_text(SOURCE)
    (tmp_path / "checks.py").write_text(TESTS)
    (tmp_path / ".coveragerc").write_text("[run]\ndynamic_context = test_function\ninclude = sign.py\n")
    subprocess.run([sys.executable, "-m", "coverage", "run", "checks.py"], cwd=tmp_path, check=True)
    printed = subprocess.check_output([sys.executable, EXAMPLES / "fewest_tests.py"], cwd=tmp_path, text=True)
    heading, *chosen = printed.splitlines()
    assert heading == "2 of 4 tests keep the coverage:"
    assert [name.split(".")[-1] for name in chosen] == ["test_both_sides", "test_zero"]
