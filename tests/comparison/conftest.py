import pytest

from shopbound.comparison.reporting import page


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def without_figures(monkeypatch):
    """Drawing takes longer than a small campaign."""
    monkeypatch.setattr(page, "inline_svg", lambda draw: "")
