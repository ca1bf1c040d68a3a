"""The HTML page. It has no script, and loads nothing."""

from collections.abc import Iterator
from html import escape
from importlib.resources import files
from itertools import combinations

from ibbpy.study.measures import SHIFT_SECONDS, Measures
from ibbpy.study.report import contents, plots
from ibbpy.study.report.solutions import solutions

# The plots of all pairs grow with the square of this.
MOST_STRATEGIES_FOR_ALL_PAIRS = 12


def page(measures: Measures, warnings: list[str]) -> str:
    title = escape(measures.study.title)
    style = files(__package__).joinpath("page.css").read_text(encoding="utf-8")
    body = "\n".join(_sections(measures, warnings))
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>
{style}</style>
</head>
<body>
<h1>{title}</h1>
{body}
</body>
</html>
"""


def _note(text: str) -> str:
    return f"<p>{escape(text)}</p>"


def _row(parts: list[str], kind: str) -> str:
    return f'<div class="{kind}">{"".join(parts)}</div>'


def _folded(heading: str, content: str) -> str:
    return f"<details><summary>{escape(heading)}</summary>{content}</details>"


def _sections(measures: Measures, warnings: list[str]) -> Iterator[str]:
    if warnings:
        items = "".join(f"<li>{escape(warning)}</li>" for warning in warnings)
        yield f'<div class="warnings" role="alert"><h2>Warnings</h2><ul>{items}</ul></div>'
    yield from _summary(measures)
    if (failures := contents.failures(measures)).rows:
        yield "<h2>Failed runs</h2>"
        yield _note("Any tracebacks are in output.log. The flag --retry-failed repeats these runs.")
        yield _row([failures.as_html()], "prose")
    if measures.compared:
        yield "<h2>Performance profiles</h2>"
        yield _note(
            "The share of the instances that a strategy solves, with every seed, within a multiple "
            "of the best strategy's cost. Higher is better."
        )
        yield _row([plots.profile(measures, "time"), plots.profile(measures, "nodes")], "profiles")
    if measures.compared and len(measures.strategies) > 1:
        yield from _gains(measures)
        yield from _scatters(measures)
    yield "<h2>Times, in seconds</h2>"
    yield _note("Means over the seeds. The best is in bold; (2/3) means solved with 2 seeds of 3.")
    yield contents.per_instance(measures, "time").as_html()
    yield "<h2>Nodes</h2>"
    yield contents.per_instance(measures, "nodes").as_html()
    if (of_systems := solutions(measures)).rows:
        yield "<h2>Solutions</h2>"
        yield _note(
            "How many solutions each system is proved to have. A range means that some solution "
            "boxes overlap, and may hold the same one. For a curve, a surface or a region, the "
            "proved boxes are counted instead. Where seeds differ, each answer is given."
        )
        yield of_systems.as_html()
    yield "<h2>Strategies</h2>"
    yield _row([contents.settings(measures).as_html()], "prose")


def _summary(measures: Measures) -> Iterator[str]:
    yield _note(contents.scope(measures))
    table = contents.summary(measures)
    hidden = ("instances", "runs", *(f"{kind}_node_gain" for kind in contents.GAINS))
    yield table.only(
        *(column.key for column in table.columns if column.key not in hidden)
    ).as_html()
    yield _note(
        "An instance is solved if every seed solves it. Its time is the mean over the seeds. The "
        f"mean time is geometric, shifted by {SHIFT_SECONDS} s. A gain above 1 beats the baseline."
    )
    if unproved := [each.name for each in measures.study.strategies if each.slack is None]:
        yield _note(f"Not rigorous, and so not checked against the others: {', '.join(unproved)}.")


def _gains(measures: Measures) -> Iterator[str]:
    least = measures.study.min_time
    yield f"<h2>Gains over {escape(measures.study.baseline)}</h2>"
    yield _note(
        "With a and b the costs of a strategy and of the baseline on an instance, the total gain "
        "is Σb / Σa, and the average gain is the mean of b / a. The average relative gain is "
        "Σ(b / (a + b)) / Σ(a / (a + b)); it equals the normalised gain. They cover the instances "
        "that some strategy solves"
        + (f" and on which some strategy takes at least {least:g} s" if least else "")
        + ". Nodes are compared where both strategies solve."
    )
    tables = {basis: contents.over_baseline(measures, basis).as_html() for basis in contents.BASES}
    yield _row([f"<div><h3>{b.capitalize()}</h3>{t}</div>" for b, t in tables.items()], "tables")
    yield "<h2>Gains of each row over each column</h2>"
    for basis in contents.BASES:
        for kind, heading in contents.GAINS.items():
            title = f"{basis.capitalize()}: {heading}"
            table = contents.pairwise(measures, basis, kind).as_html()
            is_first = (basis, kind) == ("time", "relative")
            yield f"<h3>{title}</h3>{table}" if is_first else _folded(title, table)


def _scatters(measures: Measures) -> Iterator[str]:
    yield "<h2>Scatter plots</h2>"
    yield _note(
        "One point per instance: below the diagonal, the strategy on the vertical axis is better. "
        "A hollow point has an unsolved run. Hover over a point for its name."
    )
    others = [name for name in measures.strategies if name != measures.study.baseline]
    for quantity in ("time", "nodes"):
        yield f"<h3>{quantity.capitalize()}</h3>"
        yield _row(plots.against_baseline(measures, quantity), "scatters")
        if 1 < len(others) < MOST_STRATEGIES_FOR_ALL_PAIRS:
            rest = [plots.scatter(measures, quantity, b, a) for a, b in combinations(others, 2)]
            yield _folded("The other pairs", _row(rest, "scatters"))
