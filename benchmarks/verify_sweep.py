"""How often `verify`, at its defaults, blames a correct solver or misses a planted bug.

python benchmarks/verify_sweep.py [SEEDS] [THEOREM]...
"""

import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from symopt.theory import examine, verify
from tests.theory.subjects import CORRECT, PLANTED, label

examine.MOST_SHRINK_TRIALS = 0  # shrinking changes no verdict

ROWS = [(name, f, label(f), promises, "holds") for name, f, promises in CORRECT] + [
    (name, partial(f, bug=bug), f"{label(f)}: {bug}", promises, "refuted")
    for name, f, bug, promises in PLANTED
]


def verdicts(seeds, index):
    name, function, _, promises, _ = ROWS[index]
    return [verify(name, function, seed=seed, **promises).verdict for seed in range(seeds)]


def main(seeds, names):
    chosen = [index for index, row in enumerate(ROWS) if not names or row[0] in names]
    runs, wrong = Counter(), Counter()
    with ProcessPoolExecutor() as pool:
        for index, found in zip(chosen, pool.map(partial(verdicts, seeds), chosen), strict=True):
            name, _, title, _, expected = ROWS[index]
            others = {seed: verdict for seed, verdict in enumerate(found) if verdict != expected}
            runs[expected] += seeds
            wrong[expected] += len(others)
            print(f"{name:26}{title:46}{others or expected}", flush=True)
    print(f"Correct solvers that did not hold: {wrong['holds']} of {runs['holds']} runs")
    print(f"Planted bugs that were missed: {wrong['refuted']} of {runs['refuted']} runs")
    return int(any(wrong.values()))


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else 20, sys.argv[2:]))
