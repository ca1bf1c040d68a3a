"""Runs one solver on one model, in a process of its own."""

import json
import math
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from reference import Answer

import ibbpy
from ibbpy._core.interval.operations import Op
from ibbpy.model.constants import neighbours
from ibbpy.model.expression import Constant, Expr, Variable
from ibbpy.recursion import Recursive, run

# A solver that overruns its own limit by this much has hung.
GRACE_SECONDS = 15

_IBEX_STATUSES = {
    "optimization successful": "optimal",
    "infeasible problem": "infeasible",
    "time limit": "time_limit",
}
_SYMBOLS = {Op.ADD: "+", Op.SUB: "-", Op.MUL: "*", Op.DIV: "/", Op.POW: "^"}


def _output(command: list[str], limit: float) -> str | Answer:
    try:
        process = subprocess.run(
            command, capture_output=True, text=True, timeout=limit + GRACE_SECONDS
        )
    except subprocess.TimeoutExpired:
        return Answer("hang", limit)
    if process.returncode:
        print(process.stderr.strip(), file=sys.stderr)
        return Answer("crash", limit)
    return process.stdout


def run_ibbpy(model: Path, limit: float, flags: list[str]) -> Answer:
    command = [sys.executable, "-P", "-m", "ibbpy", "optimize", str(model), "--json"]
    output = _output([*command, "--time-limit", str(limit), *flags], limit)
    if isinstance(output, Answer):
        return output
    row = json.loads(output)
    return Answer(
        row["status"], row["time"], row["nodes"], float(row["lower"]), float(row["upper"])
    )


def run_ibexopt(model: Path, limit: float) -> Answer:
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "model.mbx")  # ibexopt writes its results beside the model
        text = _as_minibex(model) if model.suffix == ".nl" else model.read_text()
        copy.write_text(re.sub(r"\blog\b", "ln", text))  # ibexopt does not know log
        gaps = ["--rel-eps-f=1e-6", "--abs-eps-f=1e-6", "--eps-h=1e-8"]
        output = _output(["ibexopt", *gaps, f"--timeout={limit}", str(copy)], limit)
    if isinstance(output, Answer):
        return output
    status = next((name for text, name in _IBEX_STATUSES.items() if text in output), "undecided")
    seconds = re.search(r"cpu time used:\s*(\S+)s", output)
    cells = re.search(r"number of cells:\s*(\d+)", output)
    if seconds is None:  # it exits with 0 after a syntax error
        print(output.strip(), file=sys.stderr)
        return Answer("crash", limit)
    return Answer(status, float(seconds[1]), int(cells[1]) if cells else 0)


def _as_minibex(path: Path) -> str:
    model = ibbpy.read(path)
    names = {variable.name: f"x{i}" for i, variable in enumerate(model.variables)}

    def number(value: float) -> str:
        return repr(value).replace("inf", "oo")

    def text(expr: Expr) -> Recursive[str]:
        if isinstance(expr, Variable):
            return names[expr.name]
        if isinstance(expr, Constant):
            return f"({number(neighbours(expr.value)[0])})"
        parts = []
        for operand in expr._operands:
            parts.append((yield text(operand)))
        if expr._op in _SYMBOLS:
            return f"({_SYMBOLS[expr._op].join(parts)})"
        name = {Op.NEG: "-", Op.LOG: "ln"}.get(expr._op, expr._op.name.lower())
        return f"({name}({','.join(parts)}))"

    assert model._objective is not None
    lines = ["variables"]
    lines += [f"{names[v.name]} in [{number(v.lower)},{number(v.upper)}];" for v in model.variables]
    lines += [f"minimize {'-' * (model._sense == 'maximize')}{run(text(model._objective))};"]
    lines += ["constraints"] * bool(model._constraints)
    for constraint, _ in model._constraints:
        sides = [(">=", constraint._lower), ("<=", constraint._upper)]
        for relation, bound in [("=", 0.0)] if constraint._is_equation else sides:
            if math.isfinite(bound):
                lines.append(f"{run(text(constraint._body))} {relation} {bound!r};")
    return "\n".join(lines + ["end"] * bool(model._constraints))
