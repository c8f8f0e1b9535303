"""Timing beside a peer, for the large problems. Import it first: it limits BLAS to one thread."""

import os
import sys
import time
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"
sys.path.append(str(Path(__file__).resolve().parents[1] / "examples"))


def best_times(runs, repeats):
    """Each run's least CPU time, and its result. The runs take turns, so they share any noise."""
    best = {}
    for _ in range(repeats):
        for name, run in runs.items():
            start = time.process_time()
            result = run()
            seconds = time.process_time() - start
            best[name] = min(seconds, best.get(name, [seconds])[0]), result
    return best


def peak_megabytes(run):
    """The most memory that Python and NumPy allocate during the run."""
    import tracemalloc

    tracemalloc.start()
    run()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6
