"""The sample files, for users who have no checkout."""

from pathlib import Path


def test_the_copies_work_like_the_shipped_samples(cli):
    files = cli("samples", "--out", "my données", "--json").json["files"]
    assert "utility/outages.csv" in files
    assert not [name for name in files if name.endswith((".py", ".pyc"))]
    result = cli("assess", "my données/networks/rbts_bus2", "--scenario", "case_2", "--json").json
    assert round(result["system"]["saidi_hours"], 6) == 1.474946


def test_an_edited_copy_is_never_replaced(cli):
    assert cli("samples").status == cli("samples").status == 0
    edited = Path("samples/costs/uk_2013.csv")
    edited.write_text("mine", encoding="utf-8")
    refused = cli("samples")
    assert (refused.status, edited.read_text(encoding="utf-8")) == (2, "mine")
    assert "uk_2013.csv: this differs from the sample" in refused.err
