"""The bundled example files."""

from pathlib import Path

FOLDER = Path(__file__).parent


def example_files() -> list[Path]:
    return sorted(path for path in FOLDER.iterdir() if path.suffix in (".csv", ".json", ".xlsx"))
