"""One measurement each: of orthocover, of the best peer, and of testing all pairs."""

import ctypes
import json
import pickle
import platform
import signal
import statistics
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

import orthocover as oc

HERE = Path(__file__).parent
PEAK = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def ours(instance: oc.core.Problem, limit: float, **options: Any) -> dict[str, Any]:
    """The median of up to 21 calls, each on a fresh copy, so that nothing is remembered. k-OV is counted."""
    stored, times, warm_ups = pickle.dumps(instance), [], 0
    while len(times) < 21 and sum(times) < 1:
        copy, began = pickle.loads(stored), time.perf_counter()
        outcome = (oc.tally if isinstance(copy, oc.KOV) else oc.solve)(copy, time_limit=limit, **options)
        elapsed = time.perf_counter() - began
        if elapsed > outcome.seconds + 0.2 and warm_ups < 2 and outcome.seconds < 5:
            warm_ups += 1  # It had a kernel to compile, or a process to start.
        else:
            times.append(elapsed)
    answer = outcome.count if isinstance(outcome, oc.Tally) else outcome.cost
    return {
        "answer": None if outcome.stopped else answer,
        "seconds": statistics.median(times),
        "route": outcome.route,
    }


def whole_process(path: Path, command: str, limit: float) -> dict[str, float]:
    """From the command line: start, read, solve, print. A small parent keeps its own size out of the peak."""
    line = [sys.executable, "-m", "orthocover", command, str(path), "--time-limit", str(limit)]
    began = time.perf_counter()
    peak = int(subprocess.check_output([sys.executable, "-S", "-c", PEAK, *line]))
    return {
        "process": time.perf_counter() - began,
        "megabytes": peak / (2**20 if sys.platform == "darwin" else 1024),
    }


def best_peer(path: Path, peers: list[str], limit: float) -> dict[str, Any]:
    """Each peer gets only as long as the best so far took. `answers` has those of all that finished."""
    best: dict[str, Any] = {"peer": None, "peer_seconds": limit, "answers": []}
    for peer in peers:
        line = [sys.executable, str(HERE / "peers.py"), peer, str(path), str(best["peer_seconds"])]
        done = subprocess.run(line, stdout=subprocess.PIPE)
        if done.returncode != -signal.SIGALRM:
            done.check_returncode()
            outcome = json.loads(done.stdout.splitlines()[-1])
            best = {
                "peer": peer,
                "peer_seconds": outcome["seconds"],
                "answers": [*best["answers"], outcome["answer"]],
            }
    return best


def all_pairs(instance: oc.KOV, folder: Path) -> dict[str, Any]:
    """Its time is linear in the first family, so a fiftieth is timed and scaled. The counts of that part must agree."""
    library = folder / "all_pairs.so"
    if not library.exists():
        wide = ["-mprefer-vector-width=512"] if platform.machine() == "x86_64" else []
        flags = ["-O3", "-march=native", *wide, "-fopenmp", "-shared", "-fPIC"]
        subprocess.run(["cc", *flags, HERE / "all_pairs.c", "-o", library], check=True)
    count = ctypes.CDLL(str(library)).count_pairs
    count.restype, count.argtypes = ctypes.c_uint64, [ctypes.c_void_p, ctypes.c_int64] * 2
    whole, second = instance.families
    part, began = whole[: len(whole) // 50], time.perf_counter()
    pairs = count(part.ctypes.data, len(part), second.ctypes.data, len(second))
    seconds = (time.perf_counter() - began) * len(whole) / len(part)
    if pairs != oc.count(oc.KOV.from_words([part, second], instance.dimension)):
        sys.exit("The counts of pairs differ.")
    return {"peer": "all pairs", "peer_seconds": seconds}
