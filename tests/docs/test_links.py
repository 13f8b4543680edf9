"""Links, anchors and the names of files lead somewhere."""

import re

import pytest

from tests.docs.pages import MANUAL, PAGES, README, ROOT, Page

SOURCE_FOLDERS = ("outagelab", "app", "sql", "benchmarks", "sample_data", "tests", "docs", ".ci")


@pytest.mark.parametrize("page", PAGES, ids=str)
def test_every_link_has_its_file_and_heading(page):
    for link in page.links():
        if not link.startswith("https://"):
            file, _, anchor = link.partition("#")
            target = page.path.parent / file if file else page.path
            assert target.exists(), link
            assert not anchor or anchor in Page(target).anchors(), link


@pytest.mark.parametrize("page", PAGES, ids=str)
def test_every_path_into_the_repository_exists(page):
    paths = [
        span
        for span in page.code_spans()
        if re.fullmatch(r"[\w./-]+", span) and span.partition("/")[0] in SOURCE_FOLDERS
    ]
    only_in_the_wheel = {"outagelab/bundled/"}
    assert {path for path in paths if not (ROOT / path).exists()} <= only_in_the_wheel


def test_the_readme_lists_every_page():
    assert {str(page) for page in MANUAL} <= set(README.links())


def test_the_pages_that_the_source_names_exist():
    for folder in SOURCE_FOLDERS:
        for file in (ROOT / folder).rglob("*"):
            if file.suffix in (".py", ".pyi", ".sql", ".toml", ".html"):
                for name in re.findall(r"docs/[\w-]+\.md", file.read_text(encoding="utf-8")):
                    assert (ROOT / name).exists(), f"{file} names {name}"
