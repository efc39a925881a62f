"""Makes the site's front page from the README, and its references from the code."""

import io
import re
from pathlib import Path

from mkdocs.structure.files import File
from rich.console import Console

import shopbound
from shopbound.cli.app import build_app

README = Path(__file__).parents[2] / "README.md"
HELP_WIDTH = 88  # the most columns that the theme shows without scrolling


def on_files(files, config):
    front_page = README.read_text("utf-8").replace("](docs/", "](")
    files.append(File.generated(config, "index.md", content=front_page))
    return files


def on_page_markdown(markdown, **_):
    writers = {"commands": command_reference, "python": python_reference}
    return re.sub(r"^<!-- generated: (\w+) -->$", lambda mark: writers[mark[1]](), markdown, flags=re.M)


def python_reference():
    names = sorted(shopbound.__all__, key=str.swapcase)  # functions before classes
    return "\n\n".join(f"::: shopbound.{name}" for name in names)


def command_reference():
    app = build_app()
    return "\n\n".join(help_section(app, words) for words in commands_of(app))


def commands_of(app, words=()):
    for name in app:
        if not name.startswith("-"):
            yield (*words, name)
            yield from commands_of(app[name], (*words, name))


def help_section(app, words):
    printed = io.StringIO()
    app.help_print(list(words), console=Console(file=printed, width=HELP_WIDTH, color_system=None))
    return f"#{'#' * len(words)} `{' '.join(words)}`\n\n```text\n{printed.getvalue().strip()}\n```"
