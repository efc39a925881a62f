"""`shopbound run`."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from shopbound.cli import execute, terminal


def run(settings: Path, /, *further: Annotated[str, Parameter(allow_leading_hyphen=True)]) -> int:
    """Do again what --save-settings stored, on the files as they are today.

    Args:
        settings: The .toml file. Its paths are relative to itself.
        further: Another input file, or flags of the stored command, which replace the stored ones.
    """
    from shopbound.cli.app import build_app
    from shopbound.cli.settings_files import stored_words

    words = stored_words(build_app(), settings, further)
    for word in words:
        begin = word.removeprefix("--begin=")
        if begin != word and begin[:1].isdigit() and word not in further:
            mend = "For another week give --begin, or store a weekday such as 'Mon 06:00'."
            terminal.note(f"{settings}: the plan begins at {begin}, as stored. {mend}")
    return execute(words)
