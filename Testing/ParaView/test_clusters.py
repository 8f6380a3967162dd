"""EnsembleClusters against SciPy."""

import numpy as np
import pytest
from forecasts import same_partition
from instruction_sets import INSTRUCTION_SETS, use_instruction_set
from meshes import areas_of, peak_error, soup, surface_density, synthetic, triangles_of
from paraview import simple
from scipy.cluster.hierarchy import fcluster, linkage
from support import assert_refused, blocks, outputs, produce, run
from vtkmodules.vtkCommonDataModel import vtkPolyData

TRIANGLES = np.random.default_rng(4).uniform(-3, 3, (9, 2, 3, 3))
MEMBERS = [
    *map(soup, TRIANGLES),
    soup(TRIANGLES[2]),
    vtkPolyData(),
    soup(TRIANGLES[2]),
    None,
    soup(TRIANGLES[5] + 1e-4),
]
GRID = {
    "Dimensions": [30, 27, 33],
    "UseInputBounds": 0,
    "Bounds": [-6, 6] * 3,
    "BandwidthSelection": "Manual",
    "Bandwidth": 0.6,
}


def merges_of(table):
    return np.c_[table["Left"], table["Right"], table["Height"], table["Size"]]


def field_of(proxy, node):
    proxy.SelectedNode = node
    return outputs(proxy)[0]["Density"]


@pytest.mark.parametrize("isa", INSTRUCTION_SETS)
@pytest.mark.parametrize(
    "settings", [{}, {"Tolerance": 0, "MemberWeights": "Equal", "Bounds": [-1, 4] * 3}]
)
def test_the_linkage_is_scipys_and_members_sum_to_their_nodes(settings, isa, monkeypatch):
    use_instruction_set(isa, monkeypatch)
    settings = {**GRID, **settings}
    proxy = simple.EnsembleClusters(Input=produce(blocks(*MEMBERS)), NumberOfLeaves=5, **settings)
    root, _, _, merges, table = outputs(proxy)
    fields = [field_of(proxy, member) for member in range(len(MEMBERS))]
    expected = linkage(np.reshape(fields, (len(fields), -1)), "ward")
    assert merges_of(merges) == pytest.approx(expected, rel=1e-5, abs=1e-12)
    assert not fields[10].any()
    assert same_partition(table["Cluster"], fcluster(expected, 5, "maxclust"))
    assert table["Area"][:9] == pytest.approx([areas_of(pair).sum() for pair in TRIANGLES])
    for left, right in expected[:, :2].astype(int):
        fields.append(fields[left] + fields[right])
        assert field_of(proxy, len(fields) - 1) == pytest.approx(fields[-1], rel=1e-9)
    assert root["Density"] == pytest.approx(fields[-1], rel=1e-9)
    whole = surface_density(blocks(*MEMBERS), **settings)["Density"]
    assert peak_error(root["Density"], whole) < (1e-6 if "Tolerance" in settings else 1e-4)


def test_the_modes_of_the_spheres_are_recovered():
    spheres = synthetic(
        Shape="Spheres", RadiusDistribution="Bimodal", NumberOfMembers=40, Resolution=14
    )
    table = surface_density(
        blocks(*spheres), proxy="EnsembleClusters", port=4, NumberOfLeaves=2, Dimensions=[48] * 3
    )
    assert same_partition(
        table["Cluster"],
        [sphere.GetFieldData().GetArray("Radius").GetValue(0) > 1 for sphere in spheres],
    )


def test_the_groups_of_the_tangle_are_recovered():
    *_, merges, table = surface_density(
        blocks(*synthetic()),
        proxy="EnsembleClusters",
        port=None,
        NumberOfLeaves=10,
        Dimensions=[96] * 3,
    )
    trends = np.maximum(np.arange(50) // 5, 6)  # The first seven groups overlap.
    assert len(set(zip(table["Cluster"], trends, strict=True))) == 10
    nodes = [{member} for member in range(50)]
    for left, right in merges_of(merges)[:, :2].astype(int):
        nodes.append(nodes[left] | nodes[right])
    assert all(set(range(first, first + 5)) in nodes for first in (35, 40, 45))


def test_a_node_gives_its_surfaces_and_marks_the_tree():
    proxy = simple.EnsembleClusters(Input=produce(blocks(*MEMBERS)), NumberOfLeaves=4, **GRID)
    table = outputs(proxy)[4]
    proxy.SelectedNode = node = int(table["Cluster"][2])
    chosen = np.flatnonzero(table["Cluster"] == node)
    _, surfaces, tree, _, _ = outputs(proxy)
    filled = [member for member in chosen if member not in (10, 12)]
    assert list(surfaces["Member"]) == list(np.repeat(filled, 2))
    assert (
        triangles_of(surfaces.data)
        == np.concatenate([triangles_of(MEMBERS[member]) for member in filled])
    ).all()
    assert tree.data.GetNumberOfVerts() == 7
    assert list(tree["Node"][:7][tree["Selected"][:7] == 1]) == [node]
    assert list(np.flatnonzero(tree["Selected"][14:])) == list(chosen)
    assert np.linalg.norm(tree.points, axis=1).max() == pytest.approx(1)


def test_only_a_new_node_uses_the_cache():
    member = soup(TRIANGLES[0])
    source = produce(member)
    proxy = simple.EnsembleClusters(Input=source, **GRID)
    before = field_of(proxy, -1)
    member.GetPoints().GetData().SetComponent(0, 0, 2.5)  # unseen, until it is marked as modified
    proxy.NumberOfLeaves = 3
    assert (field_of(proxy, 0) == before).all()
    member.Modified()
    moved = field_of(proxy, -1)
    assert peak_error(moved, before) > 0.03
    proxy.Bandwidth = 1.2
    assert field_of(proxy, -1).max() < 0.7 * moved.max()


@pytest.mark.parametrize(
    "settings", [{"SelectedNode": 27}, {"SelectedNode": -2}, {"NumberOfLeaves": 0}]
)
def test_no_such_node(settings):
    for output in run("EnsembleClusters", blocks(*MEMBERS), port=None, **GRID, **settings):
        assert_refused(output, *settings)
