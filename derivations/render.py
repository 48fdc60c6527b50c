"""Run every chapter and write its Markdown beside it. With --check, only report stale pages."""

import argparse
import importlib
import sys
from pathlib import Path

HERE = Path(__file__).parent


def page(script):
    chapter = importlib.import_module(script.stem).chapter.require()
    text = chapter.render(methods=False).removeprefix("#")  # a page's title is of the first level
    return f"{text}\nWritten by `derivations/{script.name}`. [All chapters](README.md).\n"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="write nothing; exit 1 if stale")
    parser.add_argument("prefix", nargs="*", help="only these chapters, as in: ch04 ch11")
    arguments = parser.parse_args()
    check_only, prefixes = arguments.check, arguments.prefix or ["ch"]
    stale = []
    for script in sorted(script for prefix in prefixes for script in HERE.glob(f"{prefix}*.py")):
        text, target = page(script), script.with_suffix(".md")
        if not target.exists() or target.read_text("utf-8") != text:
            stale.append(target.name)
            if not check_only:
                target.write_text(text, "utf-8", newline="\n")
                print(f"wrote {target}", file=sys.stderr)
    if stale and check_only:
        sys.exit(f"stale: {', '.join(stale)}; run `python derivations/render.py`")


if __name__ == "__main__":
    main()
