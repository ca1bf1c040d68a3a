"""What a small job costs: the set-up of a search, and the command line beside `import numpy`.

./run python bench/startup.py
"""

import compileall
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import ibbpy as ib

# Problem 113 of Hock and Schittkowski: 10 variables and 8 constraints.
MODEL = """variables x[10] in [-100,100];
minimize x(1)^2 + x(2)^2 + x(1)*x(2) - 14*x(1) - 16*x(2) + (x(3) - 10)^2 + 4*(x(4) - 5)^2
  + (x(5) - 3)^2 + 2*(x(6) - 1)^2 + 5*x(7)^2 + 7*(x(8) - 11)^2 + 2*(x(9) - 10)^2
  + (x(10) - 7)^2 + 45;
constraints
  4*x(1) + 5*x(2) - 3*x(7) + 9*x(8) <= 105;
  10*x(1) - 8*x(2) - 17*x(7) + 2*x(8) <= 0;
  -8*x(1) + 2*x(2) + 5*x(9) - 2*x(10) <= 12;
  3*(x(1) - 2)^2 + 4*(x(2) - 3)^2 + 2*x(3)^2 - 7*x(4) <= 120;
  5*x(1)^2 + 8*x(2) + (x(3) - 6)^2 - 2*x(4) <= 40;
  0.5*(x(1) - 8)^2 + 2*(x(2) - 4)^2 + 3*x(5)^2 - x(6) <= 30;
  x(1)^2 + 2*(x(2) - 2)^2 - 2*x(1)*x(2) + 14*x(5) - 6*x(6) <= 0;
  -3*x(1) + 6*x(2) + 12*(x(9) - 8)^2 - 7*x(10) <= 0;
end"""
REPEATS = 21


def seconds_of(*command):
    started = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - started


def main():
    compileall.compile_dir(Path(ib.__file__).parent, quiet=1)  # as pip does when it installs
    model = ib.parse(MODEL)
    setups = [ib.optimize(model, node_limit=0).time for _ in range(REPEATS)]
    print(f"presolve and set-up: {1e3 * median(setups):.1f} ms, the first {1e3 * setups[0]:.1f} ms")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.mbx")
        path.write_text(MODEL)
        commands = (
            [Path(sys.executable).with_name("ibbpy"), "optimize", path],
            [sys.executable, "-c", "import numpy"],
        )
        runs = [[seconds_of(*command) for command in commands] for _ in range(REPEATS)]
    ours, numpy = map(median, zip(*runs, strict=True))
    print(f"ibbpy optimize: {ours:.3f} s; import numpy: {numpy:.3f} s; ratio {ours / numpy:.2f}")


if __name__ == "__main__":
    main()
