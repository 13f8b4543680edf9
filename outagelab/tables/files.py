"""Opens a file of any supported kind as tables of text."""

from pathlib import Path

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
READABLE_SUFFIXES = (
    *(".csv", ".tsv", ".txt"),
    *WORKBOOK_SUFFIXES,
    *(".parquet", ".json", ".jsonl", ".ndjson", ".gz", ".zip"),
)


def sheet_names(path: Path) -> list[str]:
    """The sheets of a workbook, in order."""
    import fastexcel

    return fastexcel.read_excel(path).sheet_names
