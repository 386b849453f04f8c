"""Copies the saved output of the benchmarks into the manual, less the targets.

A page marks a place with a line <!-- SCRIPT: WORDS -->. What follows it, up to an empty line, is replaced by the
one table or paragraph of that script's output whose first line has those words.
"""

import re
import sys

import harness

PLACE = re.compile(r"^(<!-- (\w+): (.+) -->\n)(?:.+\n)*", re.MULTILINE)


def without_targets(block: str) -> str:
    """Drops the columns of a table, or the lines of a paragraph, that are about targets."""
    if not block.startswith("|"):
        return "".join(line + "\n" for line in block.splitlines() if "target" not in line.lower())
    rows = [line[2:-2].split(" | ") for line in block.splitlines()]
    kept = [k for k, header in enumerate(rows[0]) if not header.startswith("Target")]
    return "".join("| " + " | ".join(row[k] for k in kept) + " |\n" for row in rows)


def main() -> None:
    stale: list[str] = []

    def refreshed(place: re.Match[str]) -> str:
        mark, script, words = place.groups()
        saved = harness.WORK / "results" / f"{script}.md"
        blocks = re.split(r"\n\n+", saved.read_text().strip()) if saved.exists() else []
        found = [block for block in blocks if words in block.partition("\n")[0]]
        if len(found) == 1:
            return mark + without_targets(found[0])
        stale.append(f'{script}: {len(found)} blocks have "{words}"' if blocks else f"{script}: no saved output")
        return place[0]

    for page in sorted((harness.ROOT / "docs").rglob("*.md")):
        if (text := PLACE.sub(refreshed, old := page.read_text())) != old:
            page.write_text(text)
            print(f"refreshed {page.relative_to(harness.ROOT)}")
    if stale:
        sys.exit("\n".join(["These places keep their old figures:", *dict.fromkeys(stale)]))


if __name__ == "__main__":
    main()
