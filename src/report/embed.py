"""Joins the report's page, styles, scripts and plotting library into the C arrays of page.h."""
import argparse
import html
import re
import sys
from pathlib import Path


def read(path: Path) -> str:
    return path.read_text(encoding="utf-8")


def bundle(modules: list[Path]) -> str:
    """One script from modules that are in order and have no top-level name in common."""
    joined = "\n".join(map(read, modules))
    return re.sub(r"^import [^;]*;\n|^export ", "", joined, flags=re.MULTILINE)


def inline(script: str) -> str:
    if re.search(r"</script|<!--", script, flags=re.IGNORECASE):
        sys.exit("a script holds </script or <!--, so it cannot stand inside the page")
    return script


def assemble(sources: list[Path], library: Path, licence: Path) -> list[str]:
    """The page before its data, and after."""
    template, style, *modules = sources
    if not re.search(r"d3js\.org v5\.", read(library)):
        print(f"{library} is not D3 5, so `fluxfront report` will not work", file=sys.stderr)
        return ["", ""]
    parts = {"style": read(style), "script": inline(bundle(modules)),
             "library": inline(read(library)), "licence": html.escape(read(licence))}
    return [re.sub(r"\{\{(\w+)\}\}", lambda found: parts[str(found[1])], half)
            for half in read(template).split("{{data}}")]


def c_array(name: str, contents: str) -> str:
    data = contents.encode() + b"\0"
    lines = (",".join(map(str, data[at:at + 32])) for at in range(0, len(data), 32))
    return f"const unsigned char {name}[] = {{\n" + ",\n".join(lines) + "};\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", type=Path)
    parser.add_argument("sources", type=Path, nargs="+", help="the HTML, the CSS, the scripts")
    parser.add_argument("--library", type=Path, nargs="*", help="D3 and its licence, if found")
    given = parser.parse_args()
    head, tail = assemble(given.sources, *given.library) if given.library else ["", ""]
    given.output.write_text('#include "report/page.h"\n' + c_array("page_head", head) +
                            c_array("page_tail", tail), encoding="ascii")


if __name__ == "__main__":
    main()
