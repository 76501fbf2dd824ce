"""Prints the licences and notices of all that is built into the binary.

Usage: python3 deploy/notices.py > deploy/NOTICES.txt
"""

import json
import re
import subprocess
import textwrap
from collections import defaultdict
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
# Crates differ by processor, and the notices must not differ by the machine that writes them.
TARGETS = ["x86_64-unknown-linux-gnu", "aarch64-unknown-linux-gnu"]
NOTICE_FILE = re.compile(r"licen[cs]e|copying|copyright|notice", re.IGNORECASE)
# The C code that a crate brings along has a notice of its own.
BUNDLED = {"libmimalloc-sys": "c_src/mimalloc/*/LICENSE"}
WIDTH = 120

OPENING = """roomtwin contains the software listed below. Each part's source code is the Rust crate of that name and
version, unchanged. That is also where to get the source of the parts under the Mozilla Public License 2.0, such as
ifc-lite, whose licence applies to their own files only.

It also contains SQLite, which is in the public domain."""

Package = dict[str, Any]


def cargo(*arguments: str) -> str:
    return subprocess.run(["cargo", *arguments, "--locked"], cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout


def built_in() -> list[Package]:
    """The crates of others that the binary links, without those that only help to build or test it."""
    targets = [f"--target={target}" for target in TARGETS]
    tree = cargo("tree", "--package=roomtwin", "--edges=normal,no-proc-macro", "--prefix=none", *targets)
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    platforms = [f"--filter-platform={target}" for target in TARGETS]
    packages = json.loads(cargo("metadata", "--format-version=1", *platforms))["packages"]
    others = [it for it in packages if it["source"] and (it["name"], f"v{it['version']}") in linked]
    return sorted(others, key=lambda it: (it["name"], it["version"]))


def notice_files(package: Package) -> list[Path]:
    """Where a crate lets us choose, the MIT licence is chosen, which is the shortest."""
    folder = Path(package["manifest_path"]).parent
    files = sorted(path for path in folder.iterdir() if path.is_file() and NOTICE_FILE.match(path.name))
    mit = [path for path in files if "mit" in path.name.lower()]
    if mit and " AND " not in package["license"]:
        files = mit + [path for path in files if path.name.lower().startswith("notice")]
    if package["name"] in BUNDLED:
        files += sorted(folder.glob(BUNDLED[package["name"]]))
    return files


def tidied(path: Path) -> str:
    return "\n".join(line.rstrip() for line in path.read_text(encoding="utf-8").splitlines()).strip()


def main() -> None:
    # Texts that differ only in their white space are printed once.
    texts: dict[str, str] = {}
    users: dict[str, list[str]] = defaultdict(list)

    def add(name: str, text: str) -> None:
        key = " ".join(text.split())
        texts.setdefault(key, text)
        if name not in users[key]:
            users[key].append(name)

    print(OPENING, end="\n\n")
    for package in built_in():
        name = f"{package['name']} {package['version']}"
        print(f"{name}: {package['license']}, {package['repository'] or 'no repository stated'}")
        files = notice_files(package)
        for path in files:
            add(name, tidied(path))
        if not files:
            authors = ", ".join(re.sub(r" *<.*>", "", author) for author in package["authors"]) or "its authors"
            add(name, f"By {authors}, under {package['license']}. The crate holds no licence file of its own.")
    for path in sorted([*ROOT.glob("src/viewer/web/vendor/*.LICENSE.txt"), *ROOT.glob("ontologies/*.LICENSE.txt")]):
        # The first line says what the file is about.
        heading, _, text = tidied(path).partition("\n")
        add(heading, text.strip())

    for key, text in texts.items():
        print(f"\n{'=' * WIDTH}\n{textwrap.fill(', '.join(users[key]), WIDTH, break_on_hyphens=False)}\n\n{text}")


if __name__ == "__main__":
    main()
