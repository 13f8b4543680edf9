"""The column reference in docs/file-formats.md. `python -m tests.network.reference` rewrites it."""

from pathlib import Path

from outagelab.network.fields import INHERITED_FIELDS, TABLE_FIELDS

PAGE = Path(__file__).resolve().parents[2] / "docs" / "file-formats.md"
MARK = "<!-- columns -->\n"


def _row(field):
    name = f"**`{field.name}`**" if field.required else f"`{field.name}`"
    choices = f": {', '.join(f'`{choice}`' for choice in field.choices)}" if field.choices else ""
    default = "" if field.default is None else f". Default: {str(field.default).lower()}"
    return f"| {name} | {field.description[0].upper()}{field.description[1:]}{choices}{default} |\n"


def _section(title, fields):
    return f"\n### {title}\n\n| Column | Meaning |\n| --- | --- |\n" + "".join(map(_row, fields))


def current_page():
    sections = []
    for table, fields in TABLE_FIELDS.items():
        shared = INHERITED_FIELDS if table in ("components", "types") else ()
        sections.append(_section(table, [field for field in fields if field not in shared]))
        if table == "types":
            sections.append(_section("components and types", INHERITED_FIELDS))
    return PAGE.read_text(encoding="utf-8").split(MARK)[0] + MARK + "".join(sections)


if __name__ == "__main__":
    PAGE.write_text(current_page(), encoding="utf-8")
