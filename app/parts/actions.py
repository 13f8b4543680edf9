"""What happens after a button: a write, or a long run whose result stays on the page."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import streamlit as st

from app.memory import Answer
from app.parts import text
from app.visit import Visit, visit
from outagelab.errors import InputError

Progress = Callable[[float], None]


@contextmanager
def storing(fixed_words: str = "Saving") -> Iterator[Visit]:
    """A write, after which the page is drawn afresh. Its outcome is told even after a click.

    The block must not use Streamlit, which could end it between the write and the telling.
    """
    mine, failure = visit(), None
    with st.spinner(fixed_words), mine.storing, _notes_into(mine.warnings):
        try:
            yield mine
        except InputError as error:
            mine.failure = failure = error
    if failure is None:
        st.rerun()
    text.show_problems(failure)
    mine.failure = None


def confirmed(fixed_words: str, icon: str, warning: str, answer: str, target: object) -> bool:
    """Asks before something is destroyed. The answer counts only for the `target` it was given to.

    Without that, a double click or another tab's load would pass the answer on to the next in line.
    """
    with st.popover(fixed_words, icon=f":material/{icon}:", key=f"{fixed_words} {target}"):
        text.aside(warning)
        return st.button(answer, type="primary", key=f"{answer} {target}")


def last_run(
    slot: str, inputs: Any, fixed_words: str, work: Callable[[Progress], Answer] | None
) -> Answer | None:
    """Do the `work`, if there is any. Its result lasts as long as the `inputs` are the same."""
    if work:
        with _progress_bar(fixed_words) as progress:
            st.session_state[slot] = (inputs, work(progress))
    ran_with, result = st.session_state.get(slot, (None, None))
    return result if ran_with == inputs else None


@contextmanager
def _notes_into(notes: list[str]) -> Iterator[None]:
    """The store logs that a write is only in the journal, where a browser's user would miss it."""
    thread, logger = threading.get_ident(), logging.getLogger("outagelab")

    def copy(record: logging.LogRecord) -> bool:
        if record.thread == thread and record.getMessage().startswith("Note: "):
            notes.append(record.getMessage().removeprefix("Note: "))
        return True

    logger.addFilter(copy)
    try:
        yield
    finally:
        logger.removeFilter(copy)


@contextmanager
def _progress_bar(fixed_words: str) -> Iterator[Progress]:
    """Pressing anything starts the page afresh, which ends the run at its next report."""
    place = st.empty()
    with place.container(horizontal=True, vertical_alignment="bottom"):
        bar = st.progress(0.0, fixed_words)
        st.button("Stop")

    def report(share: float) -> None:
        bar.progress(min(max(share, 0.0), 1.0), f"{fixed_words}: {share:.0%}")

    try:
        yield report
    finally:
        place.empty()
