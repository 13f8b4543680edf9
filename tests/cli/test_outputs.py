"""No command replaces a user's file unasked."""

from pathlib import Path

import pytest

REPORT = ["report", "four_load_feeder", "--years", 50]


@pytest.mark.parametrize(
    ("command", "out", "file"),
    [
        (["plan", "four_load_feeder", "--devices", 1], "mine.toml", "mine.toml"),
        (["runs", 1], ".", "components.csv"),
        (REPORT, "mine.html", "mine.html"),
    ],
    ids=["plan", "runs", "report"],
)
def test_a_file_is_replaced_only_on_request(cli, command, out, file):
    cli("simulate", "four_load_feeder", "--years", 10, "--save")
    Path(file).write_text("my work", encoding="utf-8")
    refused = cli(*command, "--out", out)
    assert (refused.status, Path(file).read_text(encoding="utf-8")) == (2, "my work")
    assert "--overwrite" in refused.err
    assert cli(*command, "--out", out, "--overwrite").status == 0
    assert Path(file).read_text(encoding="utf-8") != "my work"


def test_a_report_takes_the_place_of_an_earlier_one(cli):
    assert cli(*REPORT).status == cli(*REPORT, "--title", "Second").status == 0
    assert "Second" in Path("report.html").read_text(encoding="utf-8")
