"""The proxies' XML, which defines every property with its default, choices and help."""

import re
from pathlib import Path
from xml.etree.ElementTree import Element, fromstring


def expanded(path: Path) -> Element:
    """With each @Name@ replaced by the shared part of that name."""

    def part(name: re.Match[str]) -> str:
        return (path.parent / "shared" / f"{name[1]}.xml").read_text("utf-8")

    return fromstring(re.sub(r"@(\w+)@", part, path.read_text("utf-8")))


def definition_of(proxy: str) -> Element:
    return expanded(Path(__file__).with_name("xml") / f"{proxy}.xml")


def choices_of(setting: Element) -> dict[int, str]:
    return {int(entry.attrib["value"]): entry.attrib["text"] for entry in setting.iter("Entry")}


def keyword_of(name: str) -> str:
    return re.sub(r"\B(?=[A-Z])", "_", name).lower()
