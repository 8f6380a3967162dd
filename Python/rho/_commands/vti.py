"""VTK's XML files of images. Their data are inline, since some builds of ParaView cannot read
appended data."""

import base64
import re
import zlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any, BinaryIO
from xml.sax.saxutils import quoteattr

import numpy as np

from .._arrays import Array
from .._fields import Field, as_fact

BLOCK_BYTES = 1 << 20
TYPES = {"f4": "Float32", "f8": "Float64", "i8": "Int64"}


def _tag(tag: str, end: str = ">", **attributes: Any) -> bytes:
    def text(value: Any) -> str:
        words = value if isinstance(value, str) else " ".join(map(str, np.ravel(value).tolist()))
        return quoteattr(re.sub("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff]", "?", words))

    return (
        f"<{tag}{''.join(f' {x}={text(value)}' for x, value in attributes.items())}{end}\n".encode()
    )


def _array_tag(tag: str, name: str, values: Array, end: str = ">", **more: Any) -> bytes:
    components = int(np.prod(values.shape[1:]))
    kind = TYPES[values.dtype.str[1:]]
    return _tag(tag, end, type=kind, Name=name, NumberOfComponents=components, **more)


def _write_packed(file: BinaryIO, values: Array) -> None:
    """The table of the blocks' sizes comes before them, and is filled in afterwards."""
    data = np.ascontiguousarray(values, values.dtype.newbyteorder("<")).reshape(-1).view("u1")
    starts = range(0, len(data), BLOCK_BYTES)
    table = np.zeros(3 + len(starts), "<u8")
    table[:3] = len(starts), BLOCK_BYTES, len(data) % BLOCK_BYTES
    place, waiting = file.tell(), b""
    file.write(base64.b64encode(table.tobytes()))
    for i, start in enumerate(starts):
        packed = zlib.compress(data[start : start + BLOCK_BYTES].tobytes(), 1)
        table[3 + i], waiting = len(packed), waiting + packed
        whole = len(waiting) // 3 * 3
        file.write(base64.b64encode(waiting[:whole]))
        waiting = waiting[whole:]
    file.write(base64.b64encode(waiting) + b"\n")
    file.seek(place)
    file.write(base64.b64encode(table.tobytes()))
    file.seek(0, 2)


def _open(file: BinaryIO, kind: str, field: Field, extent: Sequence[int]) -> None:
    file.write(b'<?xml version="1.0"?>\n')
    layout = {"byte_order": "LittleEndian", "header_type": "UInt64"}
    file.write(
        _tag("VTKFile", type=kind, version="1.0", **layout, compressor="vtkZLibDataCompressor")
    )
    grid: dict[str, Any] = {
        "Origin": field.origin,
        "Spacing": field.spacing,
        "Direction": field.direction,
    }
    file.write(_tag(kind, WholeExtent=extent, **grid) + b"<FieldData>\n")
    for name, fact in field._facts().items():
        if isinstance(fact, str):
            codes = " ".join(map(str, fact.encode(errors="surrogateescape") + b"\0"))
            file.write(_tag("Array", type="String", Name=name, NumberOfTuples=1, format="ascii"))
            file.write(f"{codes}\n</Array>\n".encode())
        elif fact is not None:
            rows = as_fact(fact)
            file.write(
                _array_tag("DataArray", name, rows, NumberOfTuples=len(rows), format="binary")
            )
            _write_packed(file, rows)
            file.write(b"</DataArray>\n")
    file.write(b"</FieldData>\n")


def write_vti(field: Field, path: Path, extent: Sequence[int] = ()) -> None:
    """With an `extent`, the values are that piece of a larger field."""
    extent = extent or [end for side in field.values.shape for end in (0, side - 1)]
    with path.open("wb") as file:
        _open(file, "ImageData", field, extent)
        file.write(_tag("Piece", Extent=extent) + _tag("PointData", Scalars=field.name))
        for name, values in field._point_arrays().items():
            file.write(_array_tag("DataArray", name, values, format="binary"))
            _write_packed(file, values)
            file.write(b"</DataArray>\n")
        file.write(b"</PointData>\n</Piece>\n</ImageData>\n</VTKFile>\n")


def write_pvti(field: Field, path: Path, pieces: dict[str, Sequence[int]]) -> None:
    """`field` is one of the `pieces`, which are given by their files."""
    whole = [end for side in np.max(list(pieces.values()), axis=0)[1::2] for end in (0, side)]
    with path.open("wb") as file:
        _open(file, "PImageData", field, whole)
        file.write(_tag("PPointData", Scalars=field.name))
        for name, values in field._point_arrays().items():
            file.write(_array_tag("PDataArray", name, values, "/>"))
        file.write(b"</PPointData>\n")
        for source, extent in pieces.items():
            file.write(_tag("Piece", "/>", Extent=extent, Source=source))
        file.write(b"</PImageData>\n</VTKFile>\n")
