"""The files that a comparison writes. Names stay text in all of them."""

import json
import re
import shutil
import subprocess
from html.parser import HTMLParser
from pathlib import Path

import pytest
from campaigns import csv_rows, made_up

import shopbound
from shopbound.comparison.reporting import REPORT_FILES, write_reports

NAMES = ["<script>alert(1)</script>", r"a_b & 50% $\x$ |#", "=1+1", "_hidden"]


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.texts = [], [], []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for name, value in attributes if name.endswith(("href", "src"))]

    def handle_data(self, text):
        self.texts.append((self.tags[-1] if self.tags else None, text.strip()))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    runs = {name: [100 + 25 * k, 110 + 25 * k] for k, name in enumerate(NAMES)}
    write_reports(made_up({"<i>$^$</i>": runs}), folder)
    return folder


def test_the_page_opens_with_the_finding_and_then_the_ranking(folder):
    page = Page(folder / "report.html")
    finding = next(text for tag, text in page.texts if tag == "p")
    assert finding.startswith(
        f"{NAMES[0]} ranks first of 4 methods on 1 changeover instance, with a mean gap of 4.55%"
    )
    assert page.tags.index("p") < page.tags.index("table") < page.tags.index("svg")
    assert page.tags.count("svg") == 3


def test_the_page_fetches_nothing_and_runs_nothing(folder):
    page = Page(folder / "report.html")
    assert all(link.startswith("#") for link in page.links)
    assert not {"script", "link", "img", "i"} & set(page.tags)


@pytest.mark.parametrize("name", NAMES)
def test_a_name_is_text_in_the_tables_and_in_each_figure(folder, name):
    texts = Page(folder / "report.html").texts
    assert ("td", name) in texts
    assert texts.count(("text", name)) == 3


def test_csv_holds_the_promised_columns_and_no_formula(folder):
    rows = csv_rows(folder / "runs.csv")
    assert list(rows[0])[:8] == [
        "instance",
        "method",
        "seed",
        "status",
        "objective",
        "bound",
        "gap",
        "seconds",
    ]
    assert float(rows[1]["gap"]) == 10 / 110
    for file in folder.glob("*.csv"):
        assert not any(cell.startswith("=") for row in csv_rows(file) for cell in row.values())


def test_markdown_keeps_its_columns(folder):
    text = (folder / "summary.md").read_text(encoding="utf-8")
    assert r"| a\_b \& 50% \$\\x\$ \|\# |" in text
    assert not re.search(r"(?<!\\)[<>$]", text)


def test_latex_keeps_its_columns(folder):
    text = (folder / "summary.tex").read_text(encoding="utf-8")
    assert r"a\_b \& 50\% \$\textbackslash{}x\$ \textbar{}\#" in text
    assert not re.search(r"(?<!\\)[<>$_^#%]", text.partition("\n")[2])


@pytest.mark.parametrize(
    ("objectives", "bound", "said"),
    [
        ({"a": [None]}, 100, "No run found a solution"),
        ({"a": [0], "b": [5]}, 0, "against 100.00% for b"),
        ({"a": [0], "b": [5]}, None, "a ranks first"),
    ],
)
def test_a_campaign_with_little_to_show_has_its_report(objectives, bound, said):
    write_reports(made_up({"x": objectives}, bound), Path())
    assert {file.name for file in Path().iterdir()} - {"figures"} == set(REPORT_FILES)
    text = Path("report.html").read_text(encoding="utf-8")
    assert said in text
    assert not re.search(r"\b(nan|None)\b|–%", text)


HARD_NAMES = [
    *NAMES,
    "W" * 300,
    "path/to/my_heuristic.py:solve[depth=3,width=40]",
    "蚁群 αβ Ørsted–é😀",
    '[1]"a"--b',
]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="it needs pdflatex (texlive-latex-recommended)")
@pytest.mark.parametrize("scale", [1, 10**8])
def test_latex_compiles_and_fits_whatever_the_names_hold(scale):
    runs = {name: [scale * (100 + 900 * k), None, scale * 110] for k, name in enumerate(HARD_NAMES)}
    shopbound.write(made_up(dict.fromkeys(HARD_NAMES, runs), bound=scale), "summary.tex")
    page = (
        r"\documentclass{article}\usepackage{booktabs,longtable}\begin{document}\input{summary}\end{document}"
    )
    Path("paper.tex").write_text(page)
    for _ in range(2):  # longtable settles its widths in the second pass
        done = subprocess.run(["pdflatex", "-interaction=nonstopmode", "paper"], capture_output=True)
        log = done.stdout.decode(errors="replace")
        assert done.returncode == 0 and "Overfull" not in log, log
    assert int(re.search(r"\((\d+) pages", log)[1]) > 3


def test_each_plot_is_a_pdf_with_real_fonts(folder):
    files = sorted((folder / "figures").iterdir())
    assert [it.name for it in files] == [
        f"1-changeover-{it}.pdf" for it in ("convergence", "gaps", "profiles")
    ]
    assert all(b"/Type3" not in file.read_bytes() for file in files)


def test_a_comparison_is_written_by_suffix_or_to_a_folder(without_figures):
    comparison = made_up({"x": {"a": [125, 200]}})
    Path("all/figures").mkdir(parents=True)
    for name in ("2-old-gaps.pdf", "my-gaps.pdf"):
        Path("all/figures", name).touch()
    for name in ("c.json", "c.csv", "c.xlsx", "c.md", "c.tex", "c.html", "all"):
        shopbound.write(comparison, name)
    assert json.loads(Path("c.json").read_text())["summary"][0]["mean_gap"] == pytest.approx(0.35)
    for one, whole in (("c.csv", "runs.csv"), ("c.tex", "summary.tex"), ("c.html", "report.html")):
        assert Path(one).read_bytes() == Path("all", whole).read_bytes()
    assert [file.name for file in Path("all/figures").iterdir()] == ["my-gaps.pdf"]
    with pytest.raises(shopbound.InputError, match=r"\.tex"):
        shopbound.write(comparison, "c.png")
