"""The effect of each component on nodes and time, as one change to a plain strategy.

./run python bench/components.py results/components [NAME ...]
"""

import json
import sys
from collections import defaultdict
from pathlib import Path
from statistics import geometric_mean

import ibbpy as ib

CORPUS = Path(__file__).parents[2] / "shared" / "corpus"
SECONDS, SHIFT = 1, 0.1
# The default preset rations its contractors, which would hide what one more is worth.
PLAIN = {
    "preset": "classic",
    "bisector": {"name": "lsmear-mg", "fallback": "smearsumrel", "period": 4},
    "finders": [
        "lp-correction",
        {"name": "inner-polytope", "patience": 3},
        {"name": "in-hc4", "patience": 3},
        "local",
    ],
}


def with_lp(contractor, *added):
    """The plain contractors, with another in the place of polytope-hull and some after hc4."""
    return {"contractors": ["hc4", *added, "acid", {"name": "fixpoint", "of": [contractor, "hc4"]}]}


def with_added(contractor):
    return with_lp("polytope-hull", contractor)


def contractor_change(name):
    """The options with the contractor, and those without it."""
    fixpoint = {"name": "fixpoint", "of": ["polytope-hull", "hc4"]}
    if name == "hc4":
        return {}, {"contractors": ["acid", {"name": "fixpoint", "of": "polytope-hull"}]}
    if name == "acid":
        return {}, {"contractors": ["hc4", fixpoint]}
    if name == "polytope-hull":
        return {}, {"contractors": ["hc4", "acid"]}
    if name == "fixpoint":
        return {}, {"contractors": ["hc4", "acid", "polytope-hull", "hc4"]}
    if name in ("3b", "3bcid"):
        return {"contractors": ["hc4", name, fixpoint]}, {}
    if name in ("reduced-costs", "sdr", "isdr", "nrdr"):
        return {"contractors": ["hc4", "acid", name]}, {}
    if name == "adaptive":
        return {"contractors": ["hc4", {"name": name, "of": "acid"}, fixpoint]}, {}
    if name == "second-order":
        return {"contractors": ["hc4", "acid", fixpoint | {"of": [name, *fixpoint["of"]]}]}, {}
    is_lp = name in ("gauss-seidel", "outer-approximation")
    return with_lp(name) if is_lp else with_added(name), {}


def changes():
    """Each row of the table, with its options and those that it is compared with."""
    for name in ib.contractors:
        yield f"contractor {name}", *contractor_change(name)
    sharp = {"name": "bc3", "extension": "generalized-monotonic"}
    yield "contractor bc3 generalized-monotonic", with_added(sharp), {}
    for name in ib.relaxations:
        yield f"relaxation {name}", with_lp({"name": "polytope-hull", "relaxations": name}), {}
    for name in ib.preconditioners:
        sweeps = {"name": "gauss-seidel", "preconditioner": name}
        yield f"preconditioner {name}", with_lp(sweeps), {"contractors": ["hc4", "acid"]}
    for name in ib.extensions:
        yield f"extension {name}", with_added({"name": "feasibility", "extension": name}), {}
    for name in ib.bisectors:
        base = with_lp("outer-approximation") if name == "relaxation-gap" else {}
        yield f"bisector {name}", base | {"bisector": name}, base
    for name in ib.selectors:
        yield f"selector {name}", {"selector": name}, {}
    for name in ib.finders:
        yield f"finder {name}", {"finders": name}, {}
    corrected = {"name": "abs-taylor", "expansion": "corrected"}
    yield "finder abs-taylor corrected", {"finders": [corrected]}, {}
    for name in ib.provers:
        yield f"prover {name}", {"rigor": True, "provers": name}, {"rigor": True}
    for name in ("cse", "factor"):
        yield f"presolve {name}", {"presolve": name}, {}
    yield "split_point relaxation", {"split_point": "relaxation"}, {}
    yield "decompose true", {"decompose": True}, {}


def main(out, *chosen):
    rows = [(label, json.dumps(own), json.dumps(other)) for label, own, other in changes()]
    rows = [row for row in rows if not chosen or row[0].split()[1] in chosen]
    names = {key: f"s{i}" for i, key in enumerate(dict.fromkeys(k for r in rows for k in r[1:]))}
    comparison = ib.compare(
        out=out,
        instances=[CORPUS / "papers"],
        reference=CORPUS / "reference.csv",
        defaults=PLAIN | {"time_limit": SECONDS},
        strategies={name: json.loads(options) for options, name in names.items()},
        jobs=2,
    )
    print(*comparison.warnings, sep="\n", file=sys.stderr)
    runs = defaultdict(dict)
    for run in comparison.runs:
        runs[run["strategy"]][run["instance"]] = run

    def solved(name):
        return {model for model, run in runs[name].items() if run["status"] == "optimal"}

    def mean_time(name):
        times = [runs[name][model]["time"] for model in solved(name)]
        times += [SECONDS] * (len(runs[name]) - len(times))
        return geometric_mean(time + SHIFT for time in times) - SHIFT

    print(f"The plain one solves {len(solved(names['{}']))} in {mean_time(names['{}']):.3f} s.\n")
    print("| component | nodes | time | solved |\n|---|---|---|---|")
    for label, *keys in rows:
        own, other = (names[key] for key in keys)
        both = solved(own) & solved(other)
        nodes = geometric_mean(runs[own][m]["nodes"] / runs[other][m]["nodes"] for m in both)
        gained = len(solved(own)) - len(solved(other))
        print(f"| {label} | {nodes:.2f} | {mean_time(own) / mean_time(other):.2f} | {gained:+} |")


if __name__ == "__main__":
    main(*sys.argv[1:])
