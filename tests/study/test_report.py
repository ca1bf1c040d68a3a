import csv
import re
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest
from support.studies import made_up, row, system_row

from ibbpy.study.measures import Measures
from ibbpy.study.report import contents, plots
from ibbpy.study.report.files import write_report
from ibbpy.study.report.latex import latex_text
from ibbpy.study.report.solutions import solutions

NAMES = ['<img src="x">&', "=1+1", r"\input{x}_50%"]
SVG = "{http://www.w3.org/2000/svg}"


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.texts, self.links = set(), set(), []
        self.feed(path.read_text())

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for key, value in attributes if key in ("src", "href")]

    def handle_data(self, data):
        self.texts.add(data)


def test_names_stay_text_and_the_page_stands_alone(tmp_path):
    rows = [row(i, s, time=1, nodes=3) for i in NAMES for s in NAMES]
    rows[1] |= {"status": "error", "message": "<script>"}
    study = made_up(NAMES, NAMES)._replace(title="<u>")
    page = Page(write_report(Measures(study, rows), ["<b>"], tmp_path))
    assert {*NAMES, "<script>", "<b>", "<u>"} <= page.texts
    assert not {"img", "script", "b", "u"} & page.tags
    assert page.links == ["data:,"]

    header, *lines = csv.reader((tmp_path / "times.csv").read_text().splitlines())
    assert header[1:] == [line[0] for line in lines] == [NAMES[0], "'=1+1", NAMES[2]]
    assert r"\textbackslash{}input\{x\}\_50\% &" in (tmp_path / "summary.tex").read_text()
    drawings = [ElementTree.parse(path) for path in tmp_path.glob("*.svg")]
    assert len(drawings) == 4
    for drawing in drawings:
        assert any(NAMES[0] in text.text for text in drawing.iter(f"{SVG}text"))


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("$#~^", r"\$\#\textasciitilde{}\textasciicircum{}"),
        ("[a]--b", "{[}a]-{}-b"),
        ("é λ 中", r"\'{e} $\lambda$ {[}U+4E2D]"),
    ],
)
def test_latex(text, latex):
    assert latex_text(text) == latex


@pytest.mark.parametrize(
    "rows", [[], [row("p", "a", status="crash"), row("p", "b", status="hang")]]
)
def test_a_report_with_nothing_solved(tmp_path, rows):
    page = Page(write_report(Measures(made_up("p", ["a", "b"]), rows), [], tmp_path))
    assert ("Failed runs" in page.texts) == bool(rows)
    assert "svg" not in page.tags


@pytest.fixture
def measures():
    times = {"p": (1, 4), "q": (2, 1), "r": (3, None)}
    rows = [
        row(instance, name, status="optimal" if time else "time_limit", time=time or 9)
        for instance, pair in times.items()
        for name, time in zip("ab", pair, strict=True)
    ]
    return Measures(made_up("pqr", ["a", "b"], defaults={"time_limit": 9}), rows)


def test_a_profile_steps_up_at_each_ratio(measures):
    drawing = ElementTree.fromstring(plots.profile(measures, "time"))
    ticks = {text.text: text.attrib for text in drawing.iter(f"{SVG}text")}
    curve = next(p.get("d") for p in drawing.iter(f"{SVG}path") if p.findtext(f"{SVG}title") == "b")
    one, two = float(ticks["1"]["x"]), float(ticks["2"]["x"])
    bottom, top = (float(ticks[label]["y"]) - 4 for label in ("0%", "100%"))
    steps = [float(number) for step in re.findall(r"H([\d.]+)V([\d.]+)", curve) for number in step]
    third = (top - bottom) / 3
    assert steps == pytest.approx([one, bottom + third, 2 * two - one, bottom + 2 * third], abs=0.2)


def test_a_scatter_plot_has_the_better_strategy_below_the_diagonal(measures):
    drawing = ElementTree.fromstring(plots.scatter(measures, "time", "b", "a"))
    diagonal = next(p.get("d") for p in drawing.iter(f"{SVG}path") if "L" in p.get("d"))
    level = sum(map(float, re.findall(r"[\d.]+", diagonal)[:2]))
    points = [
        (c[0].text, float(c.get("cx")) + float(c.get("cy")) > level, c.get("fill") == "white")
        for c in drawing.iter(f"{SVG}circle")
    ]
    assert points == [
        ("p: 4.00 against 1.00", False, False),
        ("q: 1.00 against 2.00", True, False),
        ("r: 9.00 against 3.00", False, True),
    ]


def test_the_table_of_solutions_claims_only_what_is_proved(tmp_path):
    answers = {
        "2": {"at": [1, 2]},
        "0": {"status": "infeasible"},
        "2 to 3": {"at": [1, 2], "solution": 3},
        "at least 1": {"status": "undecided", "at": [1], "unknown": 4},
        "none proved": {"status": "time_limit", "pending": 4},
        "7 boxes": {"inner": 7, "boundary": 9, "solutions": None},
    }
    rows = [system_row("p", name, **answer) for name, answer in answers.items()]
    measures = Measures(made_up("p", list(answers)), rows)
    assert solutions(measures).records() == [{"instance": "p"} | {name: name for name in answers}]
    assert [line["solved"] for line in contents.summary(measures).records()] == [1, 1, 1, 0, 0, 1]
    assert "Solutions" in Page(write_report(measures, [], tmp_path)).texts
    assert "p & 2 & 0 & 2 to 3 &" in (tmp_path / "solutions.tex").read_text()


def test_seeds_that_differ_each_give_their_answer():
    rows = [system_row("p", "a", 1, at=[1]), system_row("p", "a", 2, at=[1])]
    rows.append(row("p", "a", 3, "crash"))
    table = solutions(Measures(made_up("p", ["a"], seeds=[1, 2, 3]), rows))
    assert table.records() == [{"instance": "p", "a": "1; crash"}]


@pytest.mark.parametrize("jobs", [["optimize"], ["solve"], ["optimize", "solve"]])
def test_strategies_are_described_for_the_jobs_that_ran(jobs):
    study = made_up(jobs, ["a"], defaults={"rel_eps": 0.1, "solution_limit": 3})
    rows = [(system_row if job == "solve" else row)(job, "a") for job in jobs]
    described = contents.settings(Measures(study, rows)).records()
    assert [line["job"] for line in described] == jobs
    for line in described:
        is_solve, options = line["job"] == "solve", line["options"]
        assert ("solution_limit = 3" in options, "selector = dfs" in options) == (is_solve,) * 2
        assert ("rel_eps" in options, "finders" in options) == (not is_solve,) * 2
