"""Reads the Markdown pages: their examples, tables, links and headings."""

import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from markdown_it import MarkdownIt

ROOT = Path(__file__).resolve().parents[2]


@dataclass(frozen=True)
class Block:
    language: str
    text: str
    line: int
    file_name: str | None
    shown_output: str


@dataclass(frozen=True)
class Page:
    path: Path

    def __str__(self):
        return self.path.relative_to(ROOT).as_posix()

    @cached_property
    def text(self):
        return self.path.read_text(encoding="utf-8")

    @cached_property
    def tokens(self):
        return MarkdownIt().enable("table").parse(self.text)

    def blocks(self):
        """The fenced blocks. A `text` block straight after another is that one's output."""
        is_output = False
        for token, following in zip(self.tokens, [*self.tokens[1:], None], strict=True):
            if token.type != "fence" or is_output:
                is_output = False
                continue
            is_output = bool(following and following.type == "fence" and following.info == "text")
            title = re.search(r'title="(.+?)"', token.info)
            yield Block(
                language=token.info.partition(" ")[0],
                text=token.content,
                line=token.map[0] + 1,
                file_name=title and title[1],
                shown_output=following.content if is_output else "",
            )

    def rows(self):
        """Each row of each table, as a dict from header to cell."""
        headers, cells = None, []
        for before, token in zip(self.tokens, self.tokens[1:], strict=False):
            if before.type in ("th_open", "td_open"):
                cells.append(token.content)
            elif token.type == "thead_open":
                headers = None
            elif token.type == "tr_close":
                if headers:
                    yield dict(zip(headers, cells, strict=True))
                headers, cells = headers or cells, []

    def code_spans(self):
        return [token.content for token in self._inline() if token.type == "code_inline"]

    def links(self):
        targets = (token.attrGet("href") or token.attrGet("src") for token in self._inline())
        return [target for target in targets if target]

    def anchors(self):
        """The anchors that GitHub gives the headings."""
        return {
            re.sub(r"[^\w\- ]", "", token.content.lower()).replace(" ", "-")
            for before, token in zip(self.tokens, self.tokens[1:], strict=False)
            if before.type == "heading_open"
        }

    def _inline(self):
        return (child for token in self.tokens for child in token.children or ())


README = Page(ROOT / "README.md")
MANUAL = [Page(path) for path in sorted(ROOT.glob("docs/*.md"))]
PAGES = [
    README,
    Page(ROOT / "CONTRIBUTING.md"),
    *MANUAL,
    *(Page(path) for path in sorted(ROOT.glob("sample_data/**/*.md"))),
]
