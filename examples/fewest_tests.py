"""The fewest tests that keep a project's line coverage: `python fewest_tests.py [.coverage]`.

Record which test runs which line first, with `dynamic_context = test_function` under `[run]` in .coveragerc,
or with `pytest --cov --cov-context=test`.
"""

import sys
from collections import defaultdict

import coverage

import orthocover as oc

data = coverage.CoverageData(sys.argv[1] if len(sys.argv) > 1 else ".coverage")
data.read()
lines = defaultdict(set)
for file in data.measured_files():
    for line, contexts in data.contexts_by_lineno(file).items():
        # The empty context is code that runs on import. pytest-cov adds "|setup", "|run" or "|teardown".
        for context in filter(None, contexts):
            lines[context.rsplit("|", 1)[0]].add((file, line))
if not lines:
    sys.exit("No per-test data was found. " + __doc__)

# The tests' own lines would make each of them indispensable: measure only the source (`--source`).
result = oc.solve(oc.SetCover(dict(sorted(lines.items()))))
print(f"{result.cost} of {len(lines)} tests keep the coverage:", *result.witness, sep="\n")
