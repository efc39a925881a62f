"""The page in headless Chromium, as a planner uses it."""

import random
from itertools import pairwise

import openpyxl
import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.select import Select
from table_files import csv_file, text_file, workbook


def plan_rows(path):
    headings, *rows = openpyxl.load_workbook(path).worksheets[0].values
    return [dict(zip(headings, row, strict=True)) for row in rows]


def test_a_week_from_upload_to_download_and_again_next_week(planner, served, cli):
    week = planner.download("#example-file", ".xlsx")
    planner.drop(week)
    assert "Orders" in planner.text("#receipt")
    assert "Objective 2,225: proved optimal" in planner.solve()
    assert "saves 2,355" in planner.text("#facts")
    planner.wait(lambda: planner.find("#picture").get_property("naturalWidth"))
    assert "2,225" in planner.download("#page", ".html").read_text()

    cli("schedule", week, "--save-instance", "week.json")

    def rescored():
        return cli("gap", "week.json", planner.download("#workbook", ".xlsx"), "--json").json

    assert rescored()["objective"] == 2225
    planner.click("#later-0")
    cost = rescored()["objective"]
    assert cost != 2225 and f"now costs {cost:,.0f}," in planner.text("#move-cost")
    assert "proved optimal" not in planner.text("#verdict")
    planner.click("#undo")
    assert "proved optimal" in planner.text("#verdict")

    settings = planner.download("#settings", ".toml")
    assert "Objective 2,225" in cli("run", settings).out
    served.do("pick_problem", command="level")
    served.do("clear")
    planner.browser.refresh()
    planner.drop(week, settings)
    assert "Objective 2,225" in planner.solve()


def test_a_sequence_by_the_columns_that_are_chosen(planner, tmp_path):
    rows = "order,color,shape / A,red,flat / B,blue,round / C,red,round / D,blue,flat / E,red,flat"
    planner.click("#problem-sequence")
    planner.drop(text_file(tmp_path / "orders.csv", rows))
    assert Select(planner.find("#id-0")).first_selected_option.text == "order"
    assert "Objective 3: proved optimal" in planner.solve()
    plan = plan_rows(planner.download("#workbook", ".xlsx"))
    assert sorted(it["order"] for it in plan) == list("ABCDE")
    assert sum(a[by] != b[by] for a, b in pairwise(plan) for by in ("color", "shape")) == 3
    planner.click("input[value=shape]")
    assert "have changed since" in planner.text("#outdated")
    assert "Objective 1: proved optimal" in planner.solve()


@pytest.mark.parametrize("command", ["level", "modules", "plan"])
def test_every_other_example_is_solved_and_drawn(planner, command):
    planner.click(f"#problem-{command}")
    planner.click("#example")
    assert "proved optimal" in planner.solve()
    planner.wait(lambda: planner.find("#picture").get_property("naturalWidth"))
    assert planner.browser.execute_script("return document.body.scrollWidth <= innerWidth")


def test_a_refusal_marks_its_cell_until_the_file_is_mended(planner, tmp_path):
    planner.click("#problem-level")
    planner.drop(text_file(tmp_path / "demand.csv", "model,demand / A,4 / B,some / C,2"))
    assert "row 3, column B" in planner.text("#refusal") and planner.text("td.refused") == "some"
    assert not planner.find("#start").is_enabled()
    planner.drop(text_file(tmp_path / "demand.csv", "model,demand / A,4 / B,3 / C,2"))
    planner.wait(lambda: not planner.all("#refusal, td.refused"))
    assert planner.find("#start").is_enabled()


def test_stop_keeps_the_best_through_a_reload_and_a_second_tab(planner, served, tmp_path):
    draw, browser = random.Random(0).randrange, planner.browser
    orders = [(f"O{k}", f"P{draw(40)}", draw(30, 300), draw(100, 40_000), draw(1, 6)) for k in range(300)]
    planner.drop(
        csv_file(tmp_path / "long.csv", [("order", "product", "minutes", "due", "penalty"), *orders])
    )
    served.do("choose", key="time_limit", part=None, values=["600"])
    before = planner.count_answers()
    planner.click("#start")
    planner.wait(lambda: planner.text("#cost-text")[0].isdigit())
    browser.refresh()
    seen = planner.wait(lambda: float(planner.find("#cost").get_attribute("value")))
    browser.switch_to.new_window("tab")
    browser.get(served.address)
    planner.click("#stop")
    browser.close()
    browser.switch_to.window(browser.window_handles[0])
    planner.wait(lambda: planner.count_answers() > before)
    verdict = planner.text("#verdict")
    assert "best plan found before you stopped" in verdict
    assert float(verdict.split("Objective ")[1].split(":")[0].replace(",", "")) <= seen
    assert len(plan_rows(planner.download("#workbook", ".xlsx"))) == len(orders)


def test_users_text_stays_text_and_nothing_comes_from_elsewhere(planner, served, tmp_path):
    names = ["<img src=x onerror=alert(1)>", "</td><script>alert(2)</script>", "=1+1", "{{ 6 * 7 }}"]
    planner.click("#problem-level")
    planner.drop(csv_file(tmp_path / "a&amp;b.csv", [("model", "demand"), *((it, 2) for it in names)]))
    planner.solve()
    assert all(it in planner.text("#grid") and it in planner.text("#answer") for it in names)
    assert not planner.all("main script, main img[src=x]")
    loaded = planner.browser.execute_script(
        "return performance.getEntriesByType('resource').map(it => it.name)"
    )
    assert loaded and all(it.startswith(served.address) for it in loaded)
    assert "default-src 'self'" in served.ask("").getheader("Content-Security-Policy")


def test_from_the_example_to_the_printer_by_keyboard(planner):
    def press(name):
        planner.find(f"#{name}")
        for _ in range(200):
            if planner.browser.switch_to.active_element.get_attribute("id") == name:
                return ActionChains(planner.browser, duration=0).send_keys(Keys.ENTER).perform()
            ActionChains(planner.browser, duration=0).send_keys(Keys.TAB).perform()
        return pytest.fail(f"Tab never reaches {name}")

    before = planner.count_answers()
    press("example")
    press("start")
    planner.wait(lambda: planner.count_answers() > before)
    press("print")
    printed = "return document.getElementById('printer').contentDocument.body?.textContent ?? ''"
    planner.wait(lambda: "Objective 2,225" in planner.browser.execute_script(printed))


def test_messages_name_the_pages_own_choices(served):
    served.do("pick_problem", command="sequence")
    html = served.do("load_example")["html"]
    assert "use “Schedule lines”" in html and "name it with “Must follow”" in html


def test_next_weeks_workbook_may_have_another_name_and_so_may_its_orders(served, cli, tmp_path):
    rates = [("product", "speed (pc/h)"), ("cola", 60)]
    for week in (10, 11):
        orders = [("order", "product", "qty"), (f"A{week}", "cola", 30)]
        workbook(tmp_path / f"wk{week}.xlsx", **{f"Orders {week}": orders, "Speeds": rates})
    flags = ["--id", "order", "--quantity", "qty", "--rates", "wk10.xlsx:Speeds"]
    cli("schedule", "wk10.xlsx:Orders 10", *flags, "--save-settings", "week.toml")
    for name in ("week.toml", "wk11.xlsx"):
        html = served.upload(name, (tmp_path / name).read_bytes())["html"]
    assert "The tables can be used" in html and "taken from wk11.xlsx:Orders 11" in html
