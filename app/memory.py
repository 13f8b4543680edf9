"""Remembers answers for all visitors, who must therefore never change one.

Streamlit's own caches would hash or copy whole networks on every click.
"""

import threading
from collections.abc import Callable, Hashable, Mapping
from functools import lru_cache
from typing import Any, TypeVar

import streamlit as st

Answer = TypeVar("Answer")

_ANSWERS_REMEMBERED = 96


def remembered(function: Callable[..., Answer], *arguments: Any, **options: Any) -> Answer:
    """For functions that read no database. Networks and results count by their identity."""
    return recall((function, arguments, options), lambda: function(*arguments, **options))


def recall(key: Any, work: Callable[[], Answer]) -> Answer:
    """The answer of the `work` that was first done for this key."""
    turn, answers = _slot(_frozen(key))
    if not answers:
        # A click abandons this run of the page. The next waits for the work instead of redoing it.
        with st.spinner("Calculating. The first prediction after installing takes a minute."), turn:
            if not answers:
                answers.append(work())
    return answers[0]


@lru_cache(_ANSWERS_REMEMBERED)
def _slot(key: Hashable) -> tuple[threading.Lock, list[Any]]:
    return threading.Lock(), []


def _frozen(value: Any) -> Hashable:
    if isinstance(value, Mapping):
        return tuple((name, _frozen(item)) for name, item in value.items())
    return tuple(map(_frozen, value)) if isinstance(value, list | tuple) else value
