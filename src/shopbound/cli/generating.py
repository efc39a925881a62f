"""What every `shopbound generate PROBLEM` does with its options, and every `--template`."""

from pathlib import Path

from shopbound.cli import terminal
from shopbound.cli.options import check_suffix, flags_named
from shopbound.core.registry import package_of


def emit_generated(problem: str, output: Path | None, **options: object) -> int:
    from shopbound._api.solving import generate, write

    check_suffix("-o", output, [".json"])
    with flags_named():
        instance = generate(problem, **options)
    if output is None:
        terminal.print_json(instance.to_dict())
    else:
        write(instance, output)
        terminal.say(f"Wrote {output}: {instance.name}.")
    return 0


def emit_template(problem: str, command: str, path: Path) -> int:
    from shopbound.views.outputs import write_template

    write_template(path, package_of(problem, "views", "template").SHEETS)
    terminal.say(f"Wrote {path}. Put in your own figures, then run: shopbound {command} {path}")
    return 0
