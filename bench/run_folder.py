"""Runs a folder of models, checks the answers, and prints the number solved and the mean time.

Flags that are not listed here go to `ibbpy optimize`. The exit status is 1 after a wrong answer.
"""

import argparse
import shutil
import sys
from pathlib import Path

from reference import Answer, contradicts, mean_time, read_reference
from solvers import run_ibbpy, run_ibexopt

SUFFIXES = (".bch", ".mbx", ".nl")


def _cell(answer: Answer) -> str:
    return f"{answer.status:<12}{answer.time:8.3f} s{answer.nodes:10} nodes"


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--reference", type=Path, help="default: reference.csv beside the folder")
    parser.add_argument("--time-limit", type=float, default=30)
    parser.add_argument("--ibexopt", action="store_true", help="also run ibexopt, from PATH")
    arguments, flags = parser.parse_known_args(argv)
    models = sorted(path for path in arguments.folder.glob("*") if path.suffix.lower() in SUFFIXES)
    table = arguments.reference or arguments.folder.resolve().parent / "reference.csv"
    if not models:
        parser.error(f"there are no models in {arguments.folder}")
    if arguments.ibexopt and not shutil.which("ibexopt"):
        parser.error("ibexopt is not on PATH")
    try:
        references = read_reference(table)
    except (OSError, KeyError, ValueError) as error:
        parser.error(f"cannot read the columns file, lower and upper of {table}: {error}")

    limit = arguments.time_limit
    ours, theirs, verdicts = [], [], []
    for model in models:
        ours.append(run_ibbpy(model, limit, flags))
        known = references.get(model.resolve())
        verdicts.append(
            "unchecked" if known is None else "WRONG" if contradicts(ours[-1], known) else "ok"
        )
        line = f"{model.stem:<26}{verdicts[-1]:<10}{_cell(ours[-1])}"
        if arguments.ibexopt:
            theirs.append(run_ibexopt(model, limit))
            line += f"  | ibexopt {_cell(theirs[-1])}"
        print(line, flush=True)

    print(f"\n{verdicts.count('WRONG')} wrong, {verdicts.count('unchecked')} without a reference")
    for name, answers in (("ibbpy", ours), ("ibexopt", theirs)):
        if answers:
            solved = sum(answer.is_solved for answer in answers)
            print(
                f"{name}: {solved} of {len(models)} solved, mean {mean_time(answers, limit):.3f} s"
            )
    if theirs:
        print(f"ratio of mean times: {mean_time(theirs, limit) / mean_time(ours, limit):.1f}")
    return int("WRONG" in verdicts)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
