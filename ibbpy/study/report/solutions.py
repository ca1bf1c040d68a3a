"""The table of what each strategy proved about each system."""

import math

from ibbpy.study.claims import Count
from ibbpy.study.measures import Measures
from ibbpy.study.records import SOLVED, Row, job_of
from ibbpy.study.report.table import Column, Entry, Table


def solutions(measures: Measures) -> Table:
    rows = []
    for name in measures.cells:
        runs = [measures.runs[name, strategy] for strategy in measures.strategies]
        if any(job_of(run) == "solve" for of_strategy in runs for run in of_strategy):
            label = measures.labels[name]
            rows.append([Entry(label, label), *map(_entry, runs)])
    columns = [Column(name, name) for name in measures.strategies]
    return Table([Column("instance", "instance", is_text=True), *columns], rows)


def _entry(runs: list[Row]) -> Entry:
    text = "; ".join(dict.fromkeys(map(_answer, runs)))
    is_solved = all(run["status"] in SOLVED for run in runs)
    return Entry(text, text, "" if is_solved else "unsolved")


def _answer(run: Row) -> str:
    if job_of(run) != "solve":
        return str(run["status"]).replace("_", " ")
    if run["solutions"] is None:
        pieces = run["counts"]["solution"] + run["counts"]["inner"]
        return f"{pieces} box{'es' * (pieces != 1)}"
    _, least, most = Count.of(run)
    if least == most:
        return str(least)
    if most < math.inf:
        return f"{least} to {most}"
    return f"at least {least}" if least else "none proved"
