"""What each CUDA kernel asks of a card, read from the code that ptxas has made."""

import struct

import pytest
from project import BUILD, ROOT, has_feature

# Attributes in the section .nv.info, and the form of those that have a length.
MIN_STACK_SIZE, SIZED = 0x12, 4


def sections(data):
    """Each one's name, contents and size."""
    (start,) = struct.unpack_from("<Q", data, 0x28)
    step, count, names = struct.unpack_from("<3H", data, 0x3A)
    rows = [struct.unpack_from("<I20xQQ", data, start + i * step) for i in range(count)]
    for name, offset, size in rows:
        yield data[rows[names][1] + name :].split(b"\0")[0].decode(), data[offset:][:size], size


def stack_sizes(info):
    while info:
        form, attribute, length = struct.unpack_from("<BBH", info)
        if attribute == MIN_STACK_SIZE:
            yield struct.unpack_from("<I", info, 8)[0]
        info = info[4 + (length if form == SIZED else 0) :]


@pytest.mark.parametrize("source", sorted(p.stem for p in (ROOT / "Kernels").rglob("*.cu")))
def test_no_kernel_outgrows_the_drivers_stacks_or_half_a_multiprocessor(source):
    if not has_feature("CUDA"):
        pytest.skip("built without CUDA")
    newest = max((BUILD / "cubins").glob(f"{source}.*cubin"), key=lambda p: p.stat().st_mtime)
    found = list(sections(newest.read_bytes()))
    kernels = [name for name, _, _ in found if name.startswith(".text.")]
    stacks = [n for name, info, _ in found if name == ".nv.info" for n in stack_sizes(info)]
    assert len(stacks) == len(kernels)
    assert max(stacks, default=0) <= 1024  # More makes the driver's reserve grow for good.
    if source != "primitives":  # CUB chooses its own.
        assert all(size <= 32768 for name, _, size in found if name.startswith(".nv.shared."))
