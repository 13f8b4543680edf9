"""Runs each page's examples in order, as a reader would, in a fresh folder with the samples."""

import re
import shlex
from pathlib import Path

import pytest
from typer.main import get_command

import outagelab
from outagelab.cli.main import build_app
from tests.docs.pages import PAGES, ROOT, Page

# How the lines begin that a test cannot run. Their outagelab commands are still parsed.
NOT_RUN = (
    "make ",
    "python3 -m venv ",
    "source .venv/",
    "pip install ",
    "python -m benchmarks",
    "dask ",
    "outagelab dashboard",
    "outagelab simulate rbts_bus2 --years 100000000 --scheduler ",
)
COMMANDS = get_command(build_app()).commands
FLAGS = {
    name: {"--help", *(flag for each in command.params for flag in each.opts + each.secondary_opts)}
    for name, command in COMMANDS.items()
}
FLAG = re.compile(r"(?<![\w-])--[a-z][a-z-]*")


def shell_lines(block):
    return block.text.replace("\\\n", " ").splitlines() if block.language == "sh" else []


def run_line(line, cli):
    program, *arguments = shlex.split(line, comments=True)
    assert program == "outagelab", f"neither run nor listed in NOT_RUN: {line}"
    run = cli(*arguments)
    assert run.status == 0, f"{line}\n{run.err}"
    return run.err + run.out


def first_missing_line(shown, printed):
    """The first line shown that was not printed after those above it, whatever the spacing."""
    remaining = (line.split() for line in printed.splitlines())
    lines = (line for line in shown.splitlines() if line.strip() not in ("", "..."))
    return next((line for line in lines if line.split() not in remaining), None)


def has_examples(page):
    return any(
        block.language not in ("sh", "text")
        or any(not line.startswith(NOT_RUN) for line in shell_lines(block))
        for block in page.blocks()
    )


@pytest.mark.parametrize("page", list(filter(has_examples, PAGES)), ids=str)
def test_the_examples_run_and_print_what_the_page_shows(page, cli, capsys):
    if "\noutagelab samples" not in page.text:
        outagelab.samples()
    namespace, unused_files = {}, set()
    for block in page.blocks():
        place, printed = f"{page}:{block.line}", ""
        if block.file_name:
            file = Path(block.file_name)
            file.parent.mkdir(exist_ok=True)
            file.write_text(block.text, encoding="utf-8")
            unused_files.add(file.parts[0])
        elif block.language == "python":
            capsys.readouterr()
            exec(compile("\n" * block.line + block.text, str(page.path), "exec"), namespace)
            printed = capsys.readouterr().out
        elif block.language == "sh":
            lines = [line for line in shell_lines(block) if not line.startswith(NOT_RUN)]
            printed = "".join(run_line(line, cli) for line in lines if line)
        else:
            assert block.language == "text", f'{place}: a file to try needs a title="NAME"'
        if not block.file_name:
            unused_files -= set(re.findall(r"[\w.]+", block.text))
        missing = first_missing_line(block.shown_output, printed)
        assert missing is None, f"{place} shows a line that is not in:\n{printed}"
    assert not unused_files


def test_each_method_runs_by_the_command_in_its_row(cli):
    rows = [row for row in Page(ROOT / "docs/methods.md").rows() if "Source paper" in row]
    assert rows
    for row in rows:
        assert run_line(row["Command"].strip("`"), cli)


@pytest.mark.parametrize("page", PAGES, ids=str)
def test_every_command_and_flag_that_a_page_names_exists(page):
    any_flag = {"--version"}.union(*FLAGS.values())
    lines = [line for block in page.blocks() for line in shell_lines(block)]
    for text in [*lines, *page.code_spans()]:
        words = text.split()
        if words[:1] == ["outagelab"] and words[1:] and words[1][0].islower():
            assert words[1] in COMMANDS, text
            words = words[1:]
        if words and (words[0] in COMMANDS or words[0].startswith("--")):
            assert set(FLAG.findall(text)) <= FLAGS.get(words[0], any_flag), text


def test_every_command_is_in_the_manual_and_every_flag_explains_itself():
    named = "\n".join(page.text for page in PAGES)
    for name, command in COMMANDS.items():
        assert re.search(f"(outagelab |`){name}\\b", named), name
        assert [each.name for each in command.params if not each.help] == [], name


def test_no_line_is_excused_that_no_page_has():
    lines = [line for page in PAGES for block in page.blocks() for line in shell_lines(block)]
    assert [start for start in NOT_RUN if not any(line.startswith(start) for line in lines)] == []


@pytest.mark.parametrize(
    ("shown", "missing"),
    [("a 1\n...\n  c 3", None), ("a 1\nb 20", "b 20"), ("c 3\na 1", "a 1"), ("b", "b")],
)
def test_output_must_match_in_figures_and_order(shown, missing):
    assert first_missing_line(shown, "a   1\nb   2\nc   3\n") == missing
