"""Print docs/sql-reference.md from the declared views: `make docs`."""

from heliobase.store.views import VIEW_NAMES, view

_PREFACE = """\
# SQL reference

Every public relation. They are views in the schema `public`, and psql's `\\d+` shows the same
descriptions with the types. `heliobase_store` is private and may change. This page is made by
`make docs` from `src/heliobase/store/views/`. [For analysts](analysts.md) has examples.
"""


def reference() -> str:
    sections = [_PREFACE]
    for relation in map(view, VIEW_NAMES):
        rows = "".join(f"| `{name}` | {text} |\n" for name, text in relation.columns.items())
        table = "| Column | Meaning |\n|---|---|\n" + rows
        if relation.name.endswith("_irradiance"):
            table = "The columns of `irradiance`, less `component`.\n"
        sections.append(f"## {relation.name}\n\n{relation.comment}\n\n{table}")
    return "\n".join(sections)


if __name__ == "__main__":
    print(reference(), end="")
