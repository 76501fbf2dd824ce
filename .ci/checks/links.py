"""Prints each relative link of the given Markdown pages that leads nowhere. Usage: links.py PAGE..."""

import re
import sys
from pathlib import Path


def prose(page: Path) -> str:
    return re.sub(r"^ *```.*?^ *```", "", page.read_text(), flags=re.DOTALL | re.MULTILINE)


def anchors(page: Path) -> set[str]:
    """As GitHub makes them: in lower case, without punctuation, and with a hyphen for each space."""
    headings = re.findall(r"^#+ (.*)", prose(page), flags=re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def main(pages: list[Path]) -> int:
    links = broken = 0
    for page in pages:
        for link in re.findall(r"\]\(([^):]+)\)", prose(page)):
            links += 1
            name, _, anchor = link.partition("#")
            target = page.parent / name if name else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken += 1
                print(f"{page}: {link} leads nowhere")
    print(f"{links - broken} of {links} links lead somewhere")
    return 1 if broken else 0


if __name__ == "__main__":
    sys.exit(main([Path(name) for name in sys.argv[1:]]))
