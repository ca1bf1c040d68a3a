"""Which files a report consists of, and writing them."""

from collections.abc import Iterator
from pathlib import Path

from ibbpy.study.measures import Measures
from ibbpy.study.report import contents, plots
from ibbpy.study.report.page import page
from ibbpy.study.report.solutions import solutions


def write_report(measures: Measures, warnings: list[str], out: Path) -> Path:
    """Returns the path of the page."""
    for name, text in [*_companions(measures), ("report.html", page(measures, warnings))]:
        # A reader sees the old file or the new one, never half of either.
        draft = out / f".{name}.part"
        draft.write_text(text, encoding="utf-8", errors="replace")
        draft.replace(out / name)
    return out / "report.html"


def _companions(measures: Measures) -> Iterator[tuple[str, str]]:
    yield "summary.csv", contents.summary(measures).as_csv()
    yield "summary.tex", contents.overview(measures).as_latex()
    tables = {
        "gains": contents.gains(measures),
        "pairwise": contents.pairwise(measures, "time", "relative"),
        "times": contents.per_instance(measures, "time"),
        "nodes": contents.per_instance(measures, "nodes"),
    }
    if (of_systems := solutions(measures)).rows:
        tables["solutions"] = of_systems
    for name, table in tables.items():
        yield f"{name}.csv", table.as_csv()
        yield f"{name}.tex", table.as_latex()
    for quantity in ("time", "nodes"):
        yield f"profile-{quantity}.svg", plots.profile(measures, quantity)
        yield f"scatter-{quantity}.svg", plots.sheet(plots.against_baseline(measures, quantity))
