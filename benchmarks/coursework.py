"""Times `symopt exercise`, `symopt sheet` and `symopt check` as whole commands, start-up included.

python benchmarks/coursework.py [--repeats N]
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from symopt.coursework.exercises.drafts import KINDS

TEXTBOOK = Path(__file__).parents[1] / "examples" / "textbook.toml"
WORKING = """g_0 = (4, 2)
lambda_0 = 0.278
x^(1) = (-0.112, 0.444)
g_1 = (-0.448, 0.888)
lambda_1 = 0.416
x^(2) = (0.074, -0.075)
"""


def measure(label, arguments, repeats, status=0):
    def cpu():
        return os.times().children_user + os.times().children_system

    runs = []
    for _ in range(repeats):
        before = cpu(), time.perf_counter()
        done = subprocess.run([sys.executable, "-m", "symopt", *arguments], capture_output=True)
        if done.returncode != status:
            sys.exit(f"{label} exited with {done.returncode}: {done.stderr.decode()}")
        runs.append((cpu() - before[0], time.perf_counter() - before[1]))
    seconds, wall = map(min, zip(*runs, strict=True))
    print(f"{label:<52}{seconds:6.1f} s CPU{wall:7.1f} s wall", flush=True)


def hundred_problems():
    """The example's problems in turn. Each round adds its own constant to f, to defeat caches."""
    head, *problems = TEXTBOOK.read_text(encoding="utf-8").split("[[problem]]")
    for number in range(100):
        shift, text = number // len(problems), problems[number % len(problems)]
        text = re.sub(r'(objective = "[^"=]*)"', rf'\1 + {shift}"', text)
        head += "[[problem]]" + text
    return head


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3, help="the best of this many is shown")
    repeats = parser.parse_args().repeats
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for method in KINDS:
            options = ["--method", method, "--count", "30", "--key", folder / "key.txt"]
            measure(f"30 exercises and their key: {method}", ["exercise", *options], repeats)
        (folder / "sheet.toml").write_text(hundred_problems(), encoding="utf-8")
        for form in ("text", "latex", "html"):
            arguments = ["sheet", folder / "sheet.toml", "--format", form]
            measure(f"100 textbook problems: {form}", arguments, repeats)
        (folder / "mine.txt").write_text(WORKING, encoding="utf-8")
        arguments = ["check", "2x1^2 + x2^2", "--x0", "1,1", "--answer", folder / "mine.txt"]
        measure("Marking six rounded lines, one of them wrong", arguments, repeats, status=1)


if __name__ == "__main__":
    main()
