"""Times worked answers as whole processes, and measures their peak memory.

python benchmarks/worked_answers.py [--repeats 3]
"""

import argparse
import os
import shlex
import subprocess
import sys
import time

from symopt.methods.catalogue import CONSTRAINED_METHODS, METHODS

EXPONENTIALS = '"e^(x1+3x2-0.1) + e^(x1-3x2-0.1) + e^(-x1-0.1)" --x0 -1,1'
LINE_SEARCH_ROWS = [
    'solve "2x1^2 + x2^2" --x0 1,1 --tol 1/10',
    'solve "(x1-1)^2 + (x2-1)^2" --x0 0,0 --line-search model',
    'solve "x1^2/2 + x2^2" --x0 2,1 --tol 0.01',
    'solve "(x1^2 + gamma x2^2)/2" --x0 gamma,1 --param gamma',
    'solve "x1^2/2 + x2^2 - x1x2 - x1" --x0 0,0 --method damped-newton',
    'solve "(x1-1)^4 + x2^2" --x0 0,1 --method newton',
    'solve "x1^4 + x1x2 + (1+x2)^2" --x0 0,0 --method damped-newton',
    'solve "x1^4 + x1x2 + (1+x2)^2" --x0 0,0 --method modified-newton',
    f"solve {EXPONENTIALS}",
    f"solve {EXPONENTIALS} --method damped-newton --line-search backtracking --c1 0.1 --shrink 0.7",
    'solve "(x1-2)^4 + (x1-2x2)^2" --x0 0,3',
    'solve "Ax = b" --let "A=4,1;1,3" --let b=1,2 --x0 2,1 --method cg',
    'solve "x1^2 + 2x2^2 - 2x1x2 - 4x1" --x0 1,1 --method dfp',
]
OTHER_ROWS = [
    'subproblem --gradient 1,2 --hessian "diag(-1,-1)" --radius 5 --method cauchy',
    'subproblem --gradient 0,1 --hessian "diag(-2,1)" --radius 1',
    'subproblem --gradient 1,0,-1 --hessian "diag(0,-20,0)" --radius 1',
    'analyze "x + sqrt(3)y" --subject-to "x^2 + y^2 = 1"',
    'solve "-x^2 + 2y^2" --subject-to "x = 1" --method penalty --weight mu',
    'analyze "10x^2y - 5x^2 - 4y^2 - x^4 - 2y^4"',
    'analyze "x^6/6 - x^2/2 + x + y^2"',
]
LONG_RUNS = [
    f"solve {problem} --method {method} --steps 50 --tol 0"
    for problem in ('"100(y-x^2)^2 + (1-x)^2" --x0 -1.2,1', '"x^2 + 3y^2 + 7z^2" --x0 1,1,1')
    for method in METHODS
    if method not in ("golden", *CONSTRAINED_METHODS)
]
GROUPS = {
    "Textbook problems, line-search methods": (LINE_SEARCH_ROWS, 1.5),
    "Textbook problems, other commands": (OTHER_ROWS, 2),
    "50 steps in exact mode": (LONG_RUNS, 5),
}


def measure(command):
    """Seconds and megabytes of one run."""
    started = time.perf_counter()
    arguments = [sys.executable, "-m", "symopt", *shlex.split(command)]
    process = subprocess.Popen(arguments, stdout=subprocess.PIPE)
    answer = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    if not answer or os.waitstatus_to_exitcode(status) not in (0, 1):
        sys.exit(f"no answer from: symopt {command}")
    return time.perf_counter() - started, usage.ru_maxrss / 1024


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    repeats = parser.parse_args().repeats
    for title, (commands, target) in GROUPS.items():
        print(f"\n{title} (target {target} s, 300 MB)")
        results = []
        for command in commands:
            results.append(min(measure(command) for _ in range(repeats)))
            print("{:6.2f} s {:4.0f} MB ".format(*results[-1]), command, flush=True)
        seconds, megabytes = zip(*results, strict=True)
        print(f"from {min(seconds):.2f} to {max(seconds):.2f} s, at most {max(megabytes):.0f} MB")


if __name__ == "__main__":
    main()
