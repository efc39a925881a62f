import sys
import time
from types import SimpleNamespace

from small_instances import three_batches

import shopbound


def test_a_result_and_a_front_show_users_text_as_text():
    week = shopbound.Changeover.from_rows([{"<b>": "<i>", "c": "x"}, {"<b>": "y", "c": "z"}], by=["<b>", "c"])
    result = shopbound.solve(week).replace(method="<script>")._repr_html_()
    assert "<table>" in result and "proved optimal" in result and "<script>" not in result
    front = shopbound.front(week)._repr_html_()
    assert "<svg" in front and "&lt;b&gt;" in front and "<b>" not in front


def test_progress_is_one_output_that_is_updated_and_then_cleared(monkeypatch):
    shown, updates = [], []
    handle = SimpleNamespace(update=lambda data, raw: updates.append(data["text/plain"]))
    display = SimpleNamespace(display=lambda data, **_: shown.append(data["text/plain"]) or handle)
    notebook = SimpleNamespace(get_ipython=lambda: SimpleNamespace(kernel=1), display=display)
    monkeypatch.setitem(sys.modules, "IPython", notebook)

    def waits(instance, run):
        run.offer([2, 0, 1])
        while not any("best 12" in text for text in updates) and not run.should_stop():
            time.sleep(0.01)

    shopbound.solve(three_batches(), waits, guide="none", time_limit=60)
    assert len(shown) == 1 and "best 12" in updates[-2] and updates[-1] == ""
