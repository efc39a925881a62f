"""The picture of a front."""

import pytest
from matplotlib.figure import Figure

import shopbound
from shopbound.views.plots import draw_front, render


@pytest.mark.parametrize(
    ("firsts", "scale"), [((60, 500), "linear"), ((60, 500, 5000), "log"), ((0, 500, 5000), "linear")]
)
def test_only_a_wide_front_above_0_gets_a_log_axis(firsts, scale):
    front = shopbound.front(shopbound.MixedModel(demand={"A": 1}), time_limit=120)
    points = [front.points[0].replace(values=(first, 1 / (first + 1))) for first in firsts]
    draw_front(front.replace(points=points), figure := Figure())
    assert figure.axes[0].get_xscale() == scale


def test_letters_that_no_font_has_are_warned_of(monkeypatch):
    monkeypatch.setattr("matplotlib.font_manager.findSystemFonts", list)
    with pytest.warns(UserWarning, match="白.*Noto Sans CJK"):
        render(lambda figure: figure.suptitle("白"), "png")
