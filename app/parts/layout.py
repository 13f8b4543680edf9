"""Charts, tabs and choices."""

from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from app.parts import text

MOST_LISTED = 5000
"""The most choices in one drop-down list."""


def chart(drawn: Any, height: int | None = None, **options: Any) -> Any:
    """`height` is that of the whole chart, with its title and legend."""
    # Streamlit's theme leaves wide gaps round a legend, which cost a small chart its plot.
    drawn = drawn.configure_legend(offset=8, padding=0).configure_title(offset=12)
    return st.altair_chart(drawn, width="stretch", height=height or "content", **options)


def tabs(key: str, sections: Mapping[str, Callable[[], None]]) -> None:
    """Only the open tab is worked out."""
    opened = st.tabs(list(sections), key=key, on_change="rerun")
    for tab, draw in zip(opened, sections.values(), strict=True):
        if tab.open:
            with tab, text.problems_shown():
                draw()


def lasting(key: str) -> dict[str, Any]:
    """The arguments of a control that keeps its value from page to page."""
    # Streamlit empties a control that the page before had too, unless its value is set anew.
    if key in st.session_state:
        st.session_state[key] = st.session_state[key]
    return {"key": key, "persist_state": "session"}


def one_of(label: str, fixed_words: Mapping[str, str], key: str, **options: Any) -> str:
    """A row of buttons, of which the first is pressed to begin with."""
    if st.session_state.get(key) not in fixed_words:
        st.session_state[key] = next(iter(fixed_words))
    chosen = st.segmented_control(
        label,
        list(fixed_words),
        format_func=fixed_words.__getitem__,
        required=True,
        **lasting(key),
        **options,
    )
    return str(chosen)


def select(label: str, names: Mapping[Any, str], key: str, **options: Any) -> Any:
    """A list to pick from. Its entries are plain text, so they may be the user's."""
    if st.session_state.get(key) not in names:
        st.session_state.pop(key, None)
    return st.selectbox(
        label,
        list(names),
        format_func=names.__getitem__,
        **lasting(key),
        **options,
    )


def optional_number(
    label: str, key: str, start: float | None, least: float, most: float, **options: Any
) -> Any:
    """None while it is empty. Given `start` as its default, it could not be emptied again."""
    st.session_state.setdefault(key, None if start is None else type(least)(start))
    return st.number_input(label, least, most, None, **lasting(key), **options)


def toolbar() -> Any:
    return st.container(horizontal=True, vertical_alignment="bottom")
