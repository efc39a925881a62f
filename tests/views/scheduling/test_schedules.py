"""What `-o` writes, and reading it back."""

from pathlib import Path

import pytest

import shopbound


@pytest.fixture
def week(cli):
    instance = shopbound.Scheduling(
        stages=[{"name": "line", "weight": 30}],
        lines=[{"name": "<L1>", "closed": [[50, 100]]}, {"name": "idle"}],
        jobs=[
            {"id": "007", "levels": ["$red$"], "duration": {"<L1>": 40}, "due": 40},
            {"id": "=b", "levels": ["blue"], "duration": {"<L1>": 20}, "due": 130},
        ],
    )
    shopbound.write(instance, "week.json")


@pytest.mark.parametrize("file", ["plan.csv", "plan.xlsx"])
def test_a_written_schedule_is_read_back(cli, week, file):
    assert cli("solve", "week.json", "-o", file).status == 0
    check = cli("gap", "week.json", file, "--json").json
    assert (check["status"], check["objective"]) == ("optimal", 40)


def test_rows_moved_by_hand_must_not_contradict_their_positions(cli, week):
    Path("plan.csv").write_text("line,job\n<L1>,=b\n<L1>,007\n")
    assert cli("gap", "week.json", "plan.csv", "--json").json["objective"] == 130
    Path("plan.csv").write_text("line,position,job\n<L1>,2,=b\n<L1>,1,007\n")
    assert "different orders" in cli("gap", "week.json", "plan.csv").err


def test_the_page_has_times_and_a_gantt_chart(cli, week):
    ran = cli("solve", "week.json", "-o", "plan.html")
    assert ["<L1>", "2", "=b", "blue", "30", "120", "140", "130", "10"] in map(
        str.split, ran.out.splitlines()
    )
    page = Path("plan.html").read_text(encoding="utf-8")
    assert all(f">{word}</text>" in page for word in ("Changeover", "Late", "Closed", "$red$", "&lt;L1&gt;"))
