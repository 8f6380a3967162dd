"""Writes the module rho._c: ctypes' declarations of the public headers.

Usage: generate_c_api.py OUTPUT
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

from pycparser import CParser, c_ast, c_generator

ROOT = Path(__file__).resolve().parents[1]
HEADERS = {path.name: path for path in sorted(ROOT.glob("*/include/rho/*.h"))}
STANDARD = {
    "void": "None",
    **{name: f"c_{name}" for name in ("char", "int", "double", "bool")},
    **{f"{name}_t": f"c_{name}" for name in ("int8", "uint8", "int32", "int64", "uint64")},
}


def text_of(name: str, seen: set[str]) -> str:
    """A header after those that it includes, without comments or the preprocessor's lines."""
    if name in seen:
        return ""
    seen.add(name)
    text = HEADERS[name].read_text()
    included = [text_of(other, seen) for other in re.findall(r'#include "rho/(.+)"', text)]
    return "".join(included) + re.sub(r"(?s:/\*.*?\*/)|#.*|RHO_API", "", text)


def signature_of(function: c_ast.FuncDecl, structs: set[str]) -> str:
    """The types of the result and the parameters. An array parameter is a pointer."""
    types = [
        c_ast.PtrDecl([], one.type.type) if isinstance(one.type, c_ast.ArrayDecl) else one.type
        for one in function.args.params
    ]
    parameters = [name for node in types if (name := type_of(node, structs)) != "None"]
    return ", ".join([type_of(function.type, structs), *parameters])


def type_of(node: c_ast.Node, structs: set[str]) -> str:
    """Pointers to numbers and to private structs are plain addresses."""
    if isinstance(node, c_ast.ArrayDecl):
        return f"{type_of(node.type, structs)} * ({c_generator.CGenerator().visit(node.dim)})"
    if isinstance(node, c_ast.PtrDecl) and isinstance(node.type, c_ast.FuncDecl):
        return f"CFUNCTYPE({signature_of(node.type, structs)})"
    if isinstance(node, c_ast.PtrDecl):
        target = type_of(node.type, structs)
        if target in structs or isinstance(node.type, c_ast.PtrDecl):
            return f"POINTER({target})"
        return "c_char_p" if target == "c_char" else "c_void_p"
    if isinstance(node.type, c_ast.IdentifierType):
        return str(STANDARD.get(node.type.names[0], node.type.names[0]))
    return "c_int" if isinstance(node.type, c_ast.Enum) else "None"


def constants_of(enum: c_ast.Enum) -> Iterator[str]:
    value = "0"
    for one in enum.values.enumerators:
        yield f"{one.name} = {c_generator.CGenerator().visit(one.value) if one.value else value}"
        value = f"{one.name} + 1"


def lines() -> Iterator[str]:
    seen = {"mpi.h"}
    standard = "".join(f"typedef int {name};" for name in STANDARD if name.endswith(("_t", "bool")))
    text = standard + "".join(text_of(name, seen) for name in HEADERS)
    yield "from ctypes import *"
    yield "VERSION = " + re.findall(r'STRING (".+")', HEADERS["version.h"].read_text())[0]
    yield "FUNCTIONS = {}"
    structs: set[str] = set()
    for node in CParser().parse(text).ext:
        defined = node.type.type if isinstance(node.type, c_ast.TypeDecl) else node.type
        if isinstance(defined, c_ast.Enum):
            yield from constants_of(defined)
        if isinstance(defined, c_ast.FuncDecl):
            yield f"FUNCTIONS[{node.name!r}] = [{signature_of(defined, structs)}]"
        elif isinstance(defined, c_ast.Struct) and defined.decls:
            fields = (f"({one.name!r}, {type_of(one.type, structs)})" for one in defined.decls)
            yield f"class {node.name}(Structure): __slots__ = (); _fields_ = [{', '.join(fields)}]"
            structs.add(node.name)
        elif node.name and node.name not in STANDARD:
            yield f"{node.name} = {type_of(node.type, structs)}"


if __name__ == "__main__":
    Path(sys.argv[1]).write_text("\n".join(lines()) + "\n")
