"""Runs every example of the README and the manual. docs/architecture.md gives the convention."""

import glob
import re
import shlex
import sys
import textwrap
from dataclasses import dataclass
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]

BLOCK = re.compile(r"^(?P<mark> *<!-- not run -->\n)? *```(?P<info>.*)\n(?P<body>(?:.*\n)*?) *```$", re.M)
LINK = re.compile(r"\]\(([^)\s]+)\)")

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


@dataclass
class Block:
    line: int
    language: str
    title: str | None
    body: str


def blocks_to_run(text):
    for match in BLOCK.finditer(text):
        if not match["mark"]:
            title = re.search(r'title="(.+?)"', match["info"])
            line = text.count("\n", 0, match.start("body"))
            yield Block(line, match["info"].split(" ")[0], title and title[1], textwrap.dedent(match["body"]))


def run_commands(block, place, cli):
    for line in block.body.replace("\\\n", " ").splitlines():
        if words := shlex.split(line, comments=True):
            assert words[0] == "shopbound", f"{place}: put <!-- not run --> above the block with `{line}`"
            stated = re.search(r"#.*\bexits (\d+)", line)
            ran = cli(*(name for word in words[1:] for name in expanded(word, line)))
            assert ran.status == (int(stated[1]) if stated else 0), f"{place}: {line}\n{ran.err}"


def expanded(word, line):
    """The files that an unquoted pattern names, as a shell gives them."""
    is_pattern = "*" in word and word in line.split()
    return (is_pattern and sorted(glob.glob(word))) or [word]


@each_page
def test_examples_run(page, cli, monkeypatch):
    monkeypatch.setattr(sys, "path", ["", *sys.path])  # as at a Python prompt
    namespace = {"__name__": "__main__"}
    for block in blocks_to_run(page.read_text(encoding="utf-8")):
        place = f"{page.name}, line {block.line}"
        if block.title:
            Path(block.title).parent.mkdir(parents=True, exist_ok=True)
            Path(block.title).write_text(block.body, encoding="utf-8")
        elif block.language == "sh":
            run_commands(block, place, cli)
        elif block.language == "python":
            exec(compile("\n" * block.line + block.body, page, "exec"), namespace)
        else:
            assert block.language not in ("bash", "shell", "console", "py"), f"{place}: write sh or python"


def prose(page):
    return BLOCK.sub("", page.read_text(encoding="utf-8"))


def anchors(page):
    headings = re.findall(r"^#+ (.+)$", prose(page), re.M)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def leads_somewhere(page, link):
    file, _, anchor = link.partition("#")
    target = page.parent / file if file else page
    return target.exists() and (not anchor or target.suffix != ".md" or anchor in anchors(target))


@each_page
def test_relative_links_lead_somewhere(page):
    links = LINK.findall(re.sub(r"`[^`\n]*`|\$[^$]*\$", "", prose(page)))
    assert [link for link in links if "://" not in link and not leads_somewhere(page, link)] == []
