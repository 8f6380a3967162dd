"""Particle tables as people save them: any usual encoding, separator, decimal mark and header."""

import codecs
import csv
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

SUFFIXES = {".csv", ".tsv", ".txt", ".dat", ".tab", ".asc", ""}
SEPARATORS = ["\t", ";", "|", ",", " "]
COMMENT = re.compile(r"^\s*\"?(?!#(N/A|NV|[A-Z/0]+[!?]))(#|%|//)+")  # but no spreadsheet's error
NUMBER = re.compile(r"[-+]?(\d[\d.,]*|[.,]\d+)([ed][-+]?\d+)?|[-+]?(nan|inf|infinity)", re.I)
GROUPED = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
ALIASES = {"m": "mass", "masses": "mass"} | {
    alias: axis
    for index, axis in enumerate("xyz")
    for stem in ("pos", "position", "points", "coord", "coords", "coordinates")
    for alias in (f"{stem}{axis}", f"{axis}{stem}", f"{stem}{index}")
}


class InputError(Exception):
    """The message names the cause, and the way out."""


def canonical(name: str) -> str:
    """A column's name without its case, unit or punctuation."""
    plain = re.sub(r"[\W_]", "", re.sub(r"\(.*\)|\[.*\]", "", name)).lower()
    return ALIASES.get(plain, plain)


def decode(raw: bytes) -> str:
    if raw.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return raw.decode("utf-32", "replace")
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return raw.decode("utf-16", "replace")
    if b"\0" in raw[:2]:
        return raw.decode("utf-16-be" if raw[0] == 0 else "utf-16-le", "replace")
    try:
        return raw.decode("utf-8-sig")
    except UnicodeDecodeError:
        return raw.decode("latin-1")  # Numbers read the same in every legacy code page.


def split(line: str, separator: str) -> list[str]:
    line = line.replace("\N{MINUS SIGN}", "-")
    if separator == " ":
        line = " ".join(re.sub(r"\s+(?=[(\[])", "", line).split())
    return [
        field.strip()
        for field in next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    ]


def count_numbers(fields: Sequence[str]) -> int:
    return sum(bool(NUMBER.fullmatch(field)) for field in fields)


def names_positions(fields: Sequence[str]) -> bool:
    return {"x", "y", "z"} <= set(map(canonical, fields))


@dataclass
class Table:
    names: list[str]  # canonical
    rows: list[tuple[int, list[str]]]  # with their line numbers
    decimal_comma: bool = False

    def column(self, name: str) -> np.ndarray:
        if self.names.count(canonical(name)) != 1:
            raise InputError(
                f"there must be one column named '{name}', but the columns are {', '.join(self.names)}."
            )
        place, mark = self.names.index(canonical(name)), "," if self.decimal_comma else "."
        values = np.empty(len(self.rows))
        for row, (number, fields) in enumerate(self.rows):
            text = fields[place] if place < len(fields) else ""
            if not NUMBER.fullmatch(text) or text.count(".") + text.count(",") > (mark in text):
                raise InputError(
                    f"line {number} has '{text}' for {name}, which is no number with '{mark}' as its "
                    "decimal mark and no thousands separator. Correct the line, or start it with #."
                )
            values[row] = float(text.replace(",", ".").lower().replace("d", "e"))
        return values

    def find_decimal_mark(self) -> None:
        numbers = [
            (number, field)
            for number, fields in self.rows
            for field in fields
            if "," in field and NUMBER.fullmatch(field)
        ]
        for number, field in numbers:
            if "." in field or field.count(",") > 1:
                raise InputError(
                    f"line {number} has '{field}'. Save the numbers without thousands separators."
                )
        if numbers and all(GROUPED.fullmatch(field) for _, field in numbers):
            raise InputError(
                f"line {numbers[0][0]} has '{numbers[0][1]}', where the comma may be a decimal mark or "
                "part thousands. Give --decimal-comma, or save the numbers without separators."
            )
        self.decimal_comma = bool(numbers)


def is_header(lines: Sequence[str], index: int, separator: str) -> bool:
    """A comment counts only if no plain header follows it."""
    line, below = lines[index], [split(later, separator) for later in lines[index + 1 : index + 20]]
    return (
        names_positions(split(COMMENT.sub("", line, 1), separator))
        and any(count_numbers(fields) >= 3 for fields in below)
        and not (COMMENT.match(line) and any(map(names_positions, below)))
    )


def find_start(lines: Sequence[str]) -> tuple[int, str, list[str] | None]:
    """The first line of data, its separator, and the header if there is one."""
    first_numbers = None
    for index, line in enumerate(lines[:200]):
        for separator in SEPARATORS:
            if not COMMENT.match(line) and count_numbers(split(line, separator)) >= 3:
                first_numbers = first_numbers or (index, separator)
            elif is_header(lines, index, separator):
                return index + 1, separator, split(COMMENT.sub("", line, 1), separator)
    if first_numbers is None:
        raise InputError("it has no line with three numbers, so it holds no particles.")
    return *first_numbers, None


def name_columns(lines: Sequence[str], start: int, separator: str) -> list[str]:
    """For a table whose header, if any, does not name x, y and z."""
    first = split(lines[start].rstrip(separator), separator)
    above = [
        split(line, separator) for line in lines[:start] if line.strip() and not COMMENT.match(line)
    ]
    if len(first) != 3 or (above and len(above[-1]) == 3 and separator != " "):
        raise InputError(
            f"no header names the columns x, y and z, and line {start + 1} has {len(first)} values. "
            "Name them in order, as in --columns id,x,y,z,mass."
        )
    return ["x", "y", "z"]


def read_table(
    path: Path, columns: Sequence[str] | None = None, decimal_comma: bool = False
) -> Table:
    lines = (
        decode(path.read_bytes())
        .replace("\N{ZERO WIDTH NO-BREAK SPACE}", "")
        .rstrip("\x1a")
        .splitlines()
    )
    start, separator, header = find_start(lines)
    names = list(columns or header or name_columns(lines, start, separator))
    table = Table(list(map(canonical, names)), [], decimal_comma)
    for number, line in enumerate(lines[start:], start + 1):
        fields = [] if COMMENT.match(line) else split(re.sub(r"\s#.*", "", line), separator)
        if not any(fields) or fields == header:
            continue
        if any(fields[len(names) :]) or (separator == " " and len(fields) < len(names)):
            raise InputError(
                f"line {number} has {len(fields)} values for the {len(names)} columns {', '.join(names)}. "
                "Commas cannot both part the columns and mark decimals, unless the numbers are quoted."
            )
        table.rows.append((number, fields))
    if not decimal_comma:
        table.find_decimal_mark()
    return table
