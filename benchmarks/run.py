"""Time orthocover beside its peers, check that the answers agree, and write tables and plots."""

import argparse
import json
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import measure
import suite
import summary
from peers import PEERS

import orthocover as oc

WORD_LIST = Path("/usr/share/dict/words")
OUR_LIMIT = 120


def cases(options: argparse.Namespace) -> Iterator[tuple[str, str, int, oc.core.Problem]]:
    lists = [*sorted(options.data.glob("words*")), WORD_LIST] if options.data else [WORD_LIST]
    for tier, makers in suite.tiers(next(filter(Path.exists, lists), None)).items():
        for name, maker in makers.items() if tier in options.only else ():
            for seed in range(1, 2 if tier in ("structured", "growth") else options.seeds + 1):
                yield tier, name, seed, suite.build(name, maker, seed)
    if options.data and "files" in options.only:
        for path in sorted(options.data.glob("*/*")):
            if path.suffix != ".sol":
                yield "files", str(path.relative_to(options.data)), 1, oc.read(path)


def run_case(tier: str, seed: int, instance: oc.core.Problem, options: argparse.Namespace) -> dict[str, Any]:
    vectors, limit = (
        isinstance(instance, oc.KOV),
        options.seconds if tier in ("files", "growth") else OUR_LIMIT,
    )
    row = measure.ours(instance, limit)
    if seed > options.peer_seeds or tier == "growth" or row["answer"] is None:
        return row
    path = options.out / ("case.npz" if vectors else "case.rail")
    oc.write(instance, path)
    if tier != "files":
        row |= measure.whole_process(path, "count" if vectors else "solve", limit)
    if tier == "hard":
        row["one_thread"] = measure.ours(instance, limit, threads=1)["seconds"]
    if vectors and instance.k == 2 and shutil.which("cc"):
        row |= measure.all_pairs(instance, options.out)
    elif not vectors and tier not in options.alone:
        row |= measure.best_peer(path, ["HiGHS"] if tier == "files" else list(PEERS), options.seconds)
    path.unlink()
    return row


def main() -> None:
    tiers = [*suite.tiers(None), "files"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path("build/bench"))
    parser.add_argument(
        "--data", type=Path, help="a folder with folders of instance files, and maybe a words* list"
    )
    parser.add_argument("--only", nargs="+", choices=tiers, default=tiers, help="the tiers to run")
    parser.add_argument("--alone", nargs="+", choices=tiers, default=[], help="tiers to run without peers")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--peer-seeds", type=int, default=1, help="on how many of the seeds the peers run")
    parser.add_argument("--seconds", type=float, default=30, help="the peers' time limit")
    options = parser.parse_args()
    options.out = options.out.resolve()
    options.out.mkdir(parents=True, exist_ok=True)
    rows = []
    for tier, name, seed, instance in cases(options):
        rows.append({"tier": tier, "name": name, "seed": seed} | run_case(tier, seed, instance, options))
        print(json.dumps(rows[-1]), flush=True)
        if any(answer != rows[-1]["answer"] for answer in rows[-1].get("answers", ())):
            sys.exit(f"The answers differ on {name}.")
    summary.write(rows, options.out)
    print(f"Wrote the tables and plots to {options.out}.")


if __name__ == "__main__":
    main()
