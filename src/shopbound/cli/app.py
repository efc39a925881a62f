"""The table of commands."""

from cyclopts import App, Parameter

from shopbound import __version__
from shopbound.app import command as page
from shopbound.cli import bound, compare, examples, export, front, gap, methods, run, solve
from shopbound.core.registry import GENERATED, package_of


def build_app() -> App:
    app = App(
        name="shopbound",
        help="Sequence and plan production, with a proof of how good each answer is.",
        version=__version__,
        help_format="plaintext",
        default_parameter=Parameter(negative=(), show_default=False),
        print_error=False,
        exit_on_error=False,
        suppress_keyboard_interrupt=False,
        result_action="return_value",
    )
    generate = App(name="generate", help="Make a seeded benchmark instance.")
    commands = []
    for problem in GENERATED:
        module = package_of(problem, "cli")
        commands += [module.COMMAND] if hasattr(module, "COMMAND") else []
        generate.command(module.generate, name=problem)
    commands += [page.app, run.run, solve.solve, bound.bound, gap.gap, front.front, compare.compare]
    commands += [export.export, methods.methods, examples.examples]
    for position, command in enumerate(commands):
        app.command(command, sort_key=position)
    app.command(generate)
    return app
