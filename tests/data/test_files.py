import os
from pathlib import Path

import pytest

from shopbound import InputError
from shopbound.core import files


def test_a_write_that_fails_leaves_the_old_file_and_no_scratch(tmp_path):
    path = tmp_path / "plan.json"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt), files.writing(path) as scratch:
        scratch.write_text("half")
        raise KeyboardInterrupt
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


@pytest.mark.skipif(os.name == "nt", reason="needs links and modes")
def test_writing_keeps_a_link_and_the_mode(tmp_path):
    real, link = tmp_path / "real.json", tmp_path / "link.json"
    real.touch(0o600)
    link.symlink_to(real)
    files.write_text(link, "new")
    assert (link.is_symlink(), real.read_text(), real.stat().st_mode & 0o777) == (True, "new", 0o600)


@pytest.mark.parametrize(
    ("outputs", "inputs", "said"),
    [
        (["plant/demand.csv"], ["plant/../plant/demand.csv"], "is an input"),
        (["plant/demand.csv"], ["plant"], "is an input"),
        (["week.xlsx"], ["week.xlsx:Orders"], "is an input"),
        (["a.json", "./a.json"], [], "two outputs"),
        (["plant"], [], "is a folder"),
        (["absent/a.json"], [], "does not exist"),
        (["a" * 300], [], "cannot be written"),
    ],
)
def test_outputs_that_would_fail_or_destroy_an_input_are_refused(
    tmp_path, monkeypatch, outputs, inputs, said
):
    monkeypatch.chdir(tmp_path)
    Path("plant").mkdir()
    Path("plant/demand.csv").touch()
    Path("week.xlsx").touch()
    with pytest.raises(InputError, match=said):
        files.check_outputs(map(Path, outputs), map(Path, inputs))


def test_a_file_above_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "LARGEST_FILE", 10**6)
    (tmp_path / "large.json").write_bytes(bytes(10**6 + 1))
    with pytest.raises(InputError, match="larger than the 1 MB"):
        files.read_bytes(tmp_path / "large.json")
