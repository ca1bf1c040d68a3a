"""The tables of a report."""

from collections import defaultdict
from itertools import permutations

from ibbpy.study.measures import Cell, Measures, Quantity, shifted_mean
from ibbpy.study.records import FAILED, SOLVED
from ibbpy.study.reference import Known
from ibbpy.study.report.table import Column, Entry, Table

GAINS = {"relative": "relative gain", "total": "total gain", "average": "average gain"}
# What a gain is taken of, and whether only on the instances that both strategies always solved.
# The nodes of a run that was stopped say nothing of its tree.
BASES: dict[str, tuple[Quantity, bool]] = {
    "time": ("time", False),
    "time, both solved": ("time", True),
    "nodes": ("nodes", True),
}
MOST_FAILURES_IN_SYNOPSIS = 5

_STRATEGY = Column("strategy", "strategy", is_text=True)
_INSTANCES = Column("instances", "instances")
_GAIN_COLUMNS = [Column(f"{kind}_gain", heading) for kind, heading in GAINS.items()]
_NOTHING = Entry(None, "\N{EN DASH}")


def _text(text: str) -> Entry:
    return Entry(text, text)


def _count(count: float) -> Entry:
    return Entry(count, f"{count:,.0f}")


def seconds(time: float) -> str:
    return f"{time:,.0f}" if time >= 99.95 else f"{time:.4f}" if time < 0.01 else f"{time:#.3g}"


def _gain(gain: float | None) -> Entry:
    if gain is None:
        return _NOTHING
    style = "gain" if gain > 1.05 else "loss" if gain < 1 / 1.05 else ""
    return Entry(gain, f"{gain:,.2f}" if gain >= 0.1 else f"{gain:.2g}", style)


def summary(measures: Measures) -> Table:
    columns = [_STRATEGY, _INSTANCES, Column("solved", "solved"), Column("runs", "runs")]
    columns += [Column("runs_solved", "runs solved"), Column("runs_failed", "runs failed")]
    columns += [Column("mean_time", "mean time (s)"), Column("total_time", "total time (s)")]
    columns += _GAIN_COLUMNS
    columns += [Column(f"{kind}_node_gain", f"{kind} node gain") for kind in GAINS]
    rows = []
    for name in measures.strategies:
        cells = measures.column(name)
        times = [cell.time for cell in cells]
        runs = sum(cell.runs for cell in cells)
        unsolved = [status for cell in cells for status in cell.unsolved]
        counts = [len(cells), sum(not cell.unsolved for cell in cells), runs, runs - len(unsolved)]
        row = [_text(name), *map(_count, [*counts, sum(status in FAILED for status in unsolved)])]
        if times:
            row += [Entry(time, seconds(time)) for time in (shifted_mean(times), sum(times))]
        else:
            row += [_NOTHING] * 2
        for basis in ("time", "nodes"):
            row += _gain_entries(measures, name, measures.study.baseline, basis)[1:]
        rows.append(row)
    return Table(columns, rows)


def overview(measures: Measures) -> Table:
    """As much of the summary as fits in a terminal or across a paper."""
    keys = (column.key for column in _GAIN_COLUMNS)
    return summary(measures).only("strategy", "solved", "mean_time", *keys)


def gains(measures: Measures) -> Table:
    """Every gain of every strategy over every other."""
    columns = [_STRATEGY, Column("over", "over", True), Column("basis", "basis", True)]
    rows = [
        [*map(_text, (name, other, basis)), *_gain_entries(measures, name, other, basis)]
        for basis in BASES
        for name, other in permutations(measures.strategies, 2)
    ]
    return Table([*columns, _INSTANCES, *_GAIN_COLUMNS], rows)


def over_baseline(measures: Measures, basis: str) -> Table:
    baseline = measures.study.baseline
    others = [name for name in measures.strategies if name != baseline]
    rows = [[_text(name), *_gain_entries(measures, name, baseline, basis)] for name in others]
    return Table([_STRATEGY, _INSTANCES, *_GAIN_COLUMNS], rows)


def _gain_entries(measures: Measures, name: str, other: str, basis: str) -> list[Entry]:
    found = measures.gains(name, other, *BASES[basis])
    return [_count(found.instances), *(_gain(getattr(found, kind)) for kind in GAINS)]


def pairwise(measures: Measures, basis: str, kind: str) -> Table:
    def entry(name: str, other: str) -> Entry:
        return _gain(getattr(measures.gains(name, other, *BASES[basis]), kind))

    names = measures.strategies
    rows = [[_text(a), *(_NOTHING if a == b else entry(a, b) for b in names)] for a in names]
    return Table([_STRATEGY, *(Column(name, name) for name in names)], rows)


def per_instance(measures: Measures, quantity: Quantity) -> Table:
    def entry(cell: Cell, best: float | None) -> Entry:
        value = getattr(cell, quantity)
        text = seconds(value) if quantity == "time" else _count(value).text
        if not cell.unsolved:
            return Entry(value, text, "best" * (value == best))
        if len(cell.unsolved) < cell.runs:
            solved = cell.runs - len(cell.unsolved)
            return Entry(value, f"{text} ({solved}/{cell.runs})", "unsolved")
        statuses = ", ".join(dict.fromkeys(cell.unsolved))
        return Entry(statuses, statuses.replace("_", " "), "unsolved")

    rows = []
    for name, cells in measures.cells.items():
        best = min((getattr(c, quantity) for c in cells.values() if not c.unsolved), default=None)
        rows.append([_text(measures.labels[name]), *(entry(c, best) for c in cells.values())])
    columns = [Column(name, name) for name in measures.strategies]
    return Table([Column("instance", "instance", is_text=True), *columns], rows)


def failures(measures: Measures) -> Table:
    """One row for the runs on an instance that failed in the same way."""
    groups = defaultdict(list)
    for row in measures.rows:
        if row["status"] in FAILED:
            groups[measures.labels[row["instance"]], row["status"], row["message"]].append(row)
    rows = []
    for (label, status, message), runs in groups.items():
        names = ", ".join(dict.fromkeys(run["strategy"] for run in runs))
        seeds = ", ".join(dict.fromkeys(str(run["seed"]) for run in runs))
        printable = "".join(c if c.isprintable() else "?" for c in message)
        rows.append([*map(_text, (label, names, seeds, status, printable))])
    keys = ("instance", "strategies", "seeds", "status", "message")
    return Table([Column(key, key, is_text=True) for key in keys], rows)


def settings(measures: Measures) -> Table:
    """Presets differ by job, so a strategy has a row for each job of the study that it can do."""
    jobs = set(measures.jobs.values())
    rows = []
    for each in measures.study.strategies:
        for job in [job for job in each.settings if job in jobs] or each.settings:
            texts = each.name, f"{each.solver} {each.version}", job, each.settings[job]
            rows.append([*map(_text, texts)])
    keys = ("strategy", "solver", "job", "options")
    return Table([Column(key, key, is_text=True) for key in keys], rows)


def scope(measures: Measures) -> str:
    study = measures.study
    jobs = {name: job for name, job in measures.jobs.items() if name in measures.cells}
    text = (
        f"Instances: {len(measures.cells)}. Seeds: {len(study.seeds)}. "
        f"Gains are in time, over {study.baseline}, on {len(measures.compared)} of the instances."
    )
    if any(row["status"] not in SOLVED for row in measures.rows):
        text += f"\nUnsolved runs count at {measures.limit:.4g} s."
        if any(strategy.time_limit > measures.limit for strategy in study.strategies):
            text += " That is only the longest time seen: set a time_limit for fair gains."
    for strategy in study.strategies:
        if others := sum(job not in strategy.settings for job in jobs.values()):
            text += (
                f"\nInstances of a kind that {strategy.name} does not take, which count as "
                f"unsolved for it: {others}."
            )
    if study.reference:
        known = {name: study.reference.get(name, Known()) for name in jobs}
        checked = sum(known[name].speaks_of(job) for name, job in jobs.items())
        text += f"\nChecked against the reference: {checked}."
    return text


def synopsis(measures: Measures) -> str:
    """What the terminal shows."""
    lines = [overview(measures).as_text(), "", scope(measures)]
    if failed := failures(measures).records():
        lines.append(f"Failed runs: {sum(row['status'] in FAILED for row in measures.rows)}.")
        shown = failed[:MOST_FAILURES_IN_SYNOPSIS]
        lines += ["  {instance}, {strategies}: {status}: {message}".format(**row) for row in shown]
        lines += ["  The report lists the rest."] * (len(failed) > len(shown))
    return "\n".join(lines)
