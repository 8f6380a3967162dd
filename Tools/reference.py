"""Writes docs/reference.md from the proxies' XML. With --check it only compares."""

import runpy
import sys
import textwrap
from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import Element

ROOT = Path(__file__).resolve().parents[1]
PAGE = ROOT / "docs" / "reference.md"
OPENING = """# Reference

<!-- Tools/reference.py writes this page from xml/. -->

Properties are named as in Python. [Definitions](definitions.md) has the equations. Bad input is an
error that names the cause and leaves the output empty, on every rank.
"""


def proxies() -> Iterator[Element]:
    # By its path, since the package itself needs the libraries.
    module = runpy.run_path(str(ROOT / "Python" / "rho" / "_definitions.py"))
    for path in sorted((ROOT / "xml").glob("*.xml")):
        for kind in ("SourceProxy", "WriterProxy"):
            yield from module["expanded"](path).iterfind(f"*/{kind}")


def meaning(element: Element) -> str:
    text = " ".join(element.findtext("Documentation", "").split())
    if not text:
        raise SystemExit(f"{element.get('name')} has no documentation.")
    return text


def row(setting: Element) -> str:
    values = setting.get("default_values", "").split(";")[-1].split()
    choices = {entry.get("value"): f"`{entry.get('text')}`" for entry in setting.iter("Entry")}
    default, text = ", ".join(choices.get(value, value) for value in values), meaning(setting)
    if setting.find("*[@mode='scaled_extent']") is not None:
        default = "from the input"
    if choices:
        text = f"{', '.join(choices.values())}. {text}"
    return f"| `{setting.get('name')}` | {default} | {text} |"


def settings_of(proxy: Element) -> list[Element]:
    hidden = {"information_only", "is_internal"}
    return [x for x in proxy if x.tag.endswith("Property") and not hidden & set(x.attrib)]


def section(proxy: Element) -> Iterator[str]:
    yield f"\n## {proxy.get('name')}\n"
    yield textwrap.fill(meaning(proxy), 100)
    if ports := [f"{port.get('index')} {port.get('name')}" for port in proxy.iter("OutputPort")]:
        yield f"\nOutput ports: {', '.join(ports)}."
    yield "\n| property | default | meaning |\n| --- | --- | --- |"
    yield from map(row, sorted(settings_of(proxy), key=lambda child: child.tag != "InputProperty"))


def page() -> str:
    names = ", ".join(f"[{p.get('name')}](#{p.get('name', '').lower()})" for p in proxies())
    lines = [line for proxy in proxies() for line in section(proxy)]
    return "\n".join([OPENING, textwrap.fill(names, 100), *lines, ""])


if __name__ == "__main__":
    if "--check" not in sys.argv:
        PAGE.write_text(page())
    elif PAGE.read_text() != page():
        sys.exit("docs/reference.md differs from the XML. Run python3 Tools/reference.py.")
