"""`shopbound examples`."""

from pathlib import Path

from shopbound.cli import terminal


def examples(folder: Path = Path("examples"), /) -> int:
    """Copy the bundled example files into a folder.

    Args:
        folder: Where to put them (examples by default). Files already there are kept.
    """
    from shopbound.core.files import make_folder, writing
    from shopbound.data.examples import example_files

    make_folder(folder)
    for source in example_files():
        target = folder / source.name
        if target.exists():
            terminal.say(f"Kept {target}, which was already there.")
            continue
        with writing(target) as scratch:
            scratch.write_bytes(source.read_bytes())
        terminal.say(f"Wrote {target}")
    return 0
