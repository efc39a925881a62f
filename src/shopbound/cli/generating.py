"""What every `shopbound generate PROBLEM` does with its options."""

from pathlib import Path

from shopbound.cli import terminal
from shopbound.cli.options import check_suffix, flags_named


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
