import pytest

from shopbound.comparison.campaign import CampaignOptions
from shopbound.comparison.reporting import figures, page
from shopbound.comparison.tasks import Outcome
from shopbound.comparison.worker import Worker


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def without_figures(monkeypatch):
    """Drawing takes longer than a small campaign."""
    monkeypatch.setattr(page, "inline_svg", lambda draw: "")
    monkeypatch.setattr(figures, "save_plot", lambda draw, path: None)


class InProcess:
    width = 1

    def __init__(self):
        self.tasks, self._worker = [], Worker()

    def execute(self, tasks):
        for position, task in enumerate(tasks):
            self._worker.prepare(task)
            if task.only_load:
                yield position, Outcome(status="unknown")
            else:
                self.tasks.append(task)
                yield position, self._worker.execute(task, None)

    def close(self):
        pass


@pytest.fixture
def performed(monkeypatch, without_figures):
    """Has campaigns work in this process, which spares each test a start-up, and lists their tasks."""
    pool = InProcess()
    monkeypatch.syspath_prepend("nowhere")  # loading a heuristic adds its folder, which this undoes
    monkeypatch.setattr(CampaignOptions, "open_pool", lambda *_: pool)
    return pool.tasks
