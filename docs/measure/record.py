"""Put a measured table into a page of the docs, between `<!-- name -->` and `<!-- /name -->`."""

import re
from collections.abc import Sequence
from pathlib import Path

DOCS = Path(__file__).parents[1]


def judged(text: str, met: bool) -> str:
    """A table's cell, marked if its aim was missed."""
    return text if met else f"{text} **missed**"


def record(
    page: str, name: str, head: Sequence[str], rows: Sequence[Sequence[object]], note: str = ""
) -> None:
    """Print the table, and replace the page's copy."""
    lines = [f"| {' | '.join(map(str, row))} |" for row in (head, ["---"] * len(head), *rows)]
    block = "\n".join(lines)
    if note:
        block += f"\n\n{note}"
    print(block, end="\n\n", flush=True)
    text, pattern = (DOCS / page).read_text(encoding="utf-8"), rf"(<!-- {name} -->\n).*?(<!-- /{name} -->)"
    text, found = re.subn(pattern, lambda match: f"{match[1]}\n{block}\n\n{match[2]}", text, flags=re.DOTALL)
    if not found:
        raise SystemExit(f"{page} has no place marked {name}.")
    (DOCS / page).write_text(text, encoding="utf-8")
