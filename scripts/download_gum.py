#!/usr/bin/env python3
"""Downloads the phrase-structure trees of the GUM corpus, as train.ptb and test.ptb.

GUM is the work of Amir Zeldes and students at Georgetown University. Its annotations are under
CC BY 4.0 and its texts under the licences in the LICENSE.txt that is saved beside the trees.
By default only the genres whose texts are CC BY or CC BY-SA are taken. test.ptb holds GUM's
dev and test documents.
"""

import argparse
import http.client
import re
import sys
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

COMMIT = "72ce5ac14978a324c2fd18d49484e65292cbe316"
SOURCE = f"https://raw.githubusercontent.com/amir-zeldes/gum/{COMMIT}"
GENRES = ["academic", "bio", "court", "interview", "news", "voyage"]
FILES = {"train.ptb": ["train"], "test.ptb": ["dev", "test"]}
DOCUMENT = re.compile(r"GUM_([a-z]+)_\w+")
LARGEST_FILE = 16 << 20


class Failure(Exception):
    """What went wrong, for the user."""


def fetch(source: str, path: str) -> str:
    """One file of the repository, from a URL or from a clone."""
    place = f"{source.rstrip('/')}/{path}"
    try:
        if source.startswith(("http://", "https://")):
            with urllib.request.urlopen(place, timeout=60) as response:
                content: bytes = response.read(LARGEST_FILE)
                if response.length:
                    raise Failure(f"{place} is cut short, or too large")
        else:
            content = Path(place).read_bytes()
        return content.decode("utf-8")
    except (OSError, ValueError, http.client.HTTPException) as error:
        raise Failure(f"cannot read {place}: {error}") from error


def documents(splits: str, wanted: list[str], genres: list[str]) -> list[str]:
    """The documents of these genres that splits.md lists under the wanted headings."""
    found = []
    for section in splits.split("\n## ")[1:]:
        heading, _, body = section.partition("\n")
        if heading.strip() in wanted:
            found += [name[0] for name in DOCUMENT.finditer(body) if name[1] in genres]
    return sorted(found)


def trees(source: str, document: str) -> str:
    """The trees of one document."""
    text = fetch(source, f"const/{document}.ptb").strip()
    if not text.startswith("(") or text.count("(") != text.count(")"):
        raise Failure(f"const/{document}.ptb does not hold whole trees")
    return text


def licence(source: str) -> str:
    """GUM's terms, whose file has not always had the same name."""
    try:
        return fetch(source, "LICENSE.txt")
    except Failure:
        return fetch(source, "LICENSE.md")


def download(source: str, genres: list[str]) -> dict[str, str]:
    """The text of each file to write."""
    splits = fetch(source, "splits.md")
    known = sorted(set(DOCUMENT.findall(splits)))
    if unknown := [genre for genre in genres if genre not in known]:
        raise Failure(f"no genre {unknown[0]}; splits.md has: {' '.join(known)}")
    files = {"LICENSE.txt": licence(source)}
    for file, wanted in FILES.items():
        names = documents(splits, wanted, genres)
        if not names:
            raise Failure(f"splits.md lists no documents for {file}")
        print(f"{file}: {len(names)} documents", file=sys.stderr)
        with ThreadPoolExecutor(4) as pool:
            texts = pool.map(trees, [source] * len(names), names)
            files[file] = "\n\n".join(texts) + "\n"
    return files


def save(files: dict[str, str], folder: Path) -> None:
    """Writes each file whole or not at all."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        part = folder / f"{name}.part"
        part.write_text(text, encoding="utf-8")
        part.replace(folder / name)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where the files go")
    parser.add_argument("--genres", nargs="+", default=GENRES, help=f"default: {' '.join(GENRES)}")
    parser.add_argument(
        "--source",
        default=SOURCE,
        help=f"a clone of GUM, or the URL of its files (default: GitHub, at {COMMIT[:7]})",
    )
    args = parser.parse_args()
    try:
        save(download(args.source, args.genres), args.folder)
    except (Failure, OSError) as error:
        sys.exit(f"error: {error}")
    print(f"Saved in {args.folder}. See LICENSE.txt for the terms.", file=sys.stderr)


if __name__ == "__main__":
    main()
