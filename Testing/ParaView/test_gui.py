"""Each filter's first Apply in the real GUI. The screenshots are in the build folder."""

import numpy as np
from gui import CLEAR, PANEL, WINDOW, create, in_panel, pause, play, python, screenshot, settle
from paraview import simple
from servers import server
from support import outputs, produce, run

HALO = create("NFWHalo", "Sources")
TREE = in_panel("SelectedNode/RadialTree")


def shown_as(kind, array=None, logarithmic=None):
    code = f"shown = GetDisplayProperties(); assert shown.Representation == {kind!r}, shown.Representation"
    if array:
        code += f"; assert shown.ColorArrayName[1] == {array!r}; assert shown.LookupTable.UseLogScale == {logarithmic}"
    return settle() + python(code)


def test_particle_filters(tmp_path):
    events = [
        *HALO,
        *screenshot("NFWHalo"),
        *python("from paraview import smtrace; smtrace.start_trace()"),
    ]
    events += [
        *create("ParticleDensity")[:-1],
        (f"{PANEL}/Accept", "activate", ""),
        *shown_as("Log Volume", "Density", 1),
        *screenshot("ParticleDensity"),
    ]
    events += [
        (in_panel("Projection/ComboBox"), "activated", "Z"),
        (f"{PANEL}/Accept", "activate", ""),
    ]
    events += [*shown_as("Surface", "Density", 1), *screenshot("ParticleDensityProjected")]
    events += python(
        "trace = smtrace.stop_trace().replace(' ', '')\n"  # ParaView 6 sets it by a keyword.
        "assert 'ParticleDensity(' in trace and \"Projection='Z'\" in trace, trace"
    )
    # The Python shell clears the undo stack, so the change comes after it.
    events += [
        (in_panel("Projection/ComboBox"), "activated", "None"),
        (f"{PANEL}/Accept", "activate", ""),
    ]
    events += [*pause(), (f"{WINDOW}/menubar/menu_Edit", "activate", "actionEditUndo"), *pause()]
    events += python("assert GetActiveSource().Projection == 'Z'")
    events += [*create("PowerSpectrum"), *screenshot("PowerSpectrum")]
    events += python("assert GetDisplayProperties().XArrayName == 'k'")
    play(events, tmp_path)


def test_cells_comparisons_and_samples(tmp_path):
    events = [*create("PoissonDiskSource", "Sources"), *screenshot("PoissonDiskSource"), *CLEAR]
    events += [
        *python("Show(Sphere()); Render()"),
        *create("PoissonDiskFill"),
        *screenshot("PoissonDiskFill"),
    ]
    events += [
        *create("VoronoiCells"),
        *shown_as("Surface", "Density", 1),
        *screenshot("VoronoiCells"),
        *CLEAR,
    ]
    events += python(
        "halo = NFWHalo(Projection='Z'); Show(ParticleDensity(Input=halo, MassArray='Mass', Projection='Z', UseInputBounds=0, Bounds=halo.Bounds[:])); ResetCamera()"
    )
    dialog = f"{WINDOW}/SelectInputDialog"
    *menu, accept = create("CompareDensities")
    events += [
        *menu,
        (
            f"{dialog}/buttonFrame/Reference",
            "set_boolean",
            "true",
        ),
    ]
    events += [
        (f"{dialog}/pipelineView", "currentChanged", "/0/0/1|0"),
        (f"{dialog}/buttonBox/1QPushButton0", "activate", ""),
        accept,
    ]
    events += [*shown_as("Surface", "Ratio", 1), *screenshot("CompareDensities")]
    play(events, tmp_path)


def test_a_sample_is_thinned_and_shows_its_rings(tmp_path):
    events = python("Show(PoissonDiskSource(Radius=0.004, Periodic=1)); Render()")
    events += [*create("PoissonDiskThin"), *screenshot("PoissonDiskThin")]
    events += python(
        "assert 500 < GetActiveSource().GetDataInformation().GetNumberOfPoints() < 2000"
    )
    events += [*create("Periodogram"), *screenshot("Periodogram")]
    events += python("assert GetDisplayProperties().ColorArrayName[1] == 'Power'")
    play(events, tmp_path)


def test_a_surface_is_sampled_with_nothing_typed(tmp_path):
    events = [
        *python("Show(Elevation(Input=Sphere(Radius=700), HighPoint=[700, 0, 0])); Render()"),
        *create("PoissonDiskSurface"),
        *screenshot("PoissonDiskSurface"),
        *python("assert 300 < GetActiveSource().GetDataInformation().GetNumberOfPoints() < 1e5"),
    ]
    play(events, tmp_path)


def test_surface_density(tmp_path):
    events = [*create("SyntheticEnsemble", "Sources"), *screenshot("SyntheticEnsemble")]
    play(
        [
            *events,
            *create("SurfaceDensity"),
            *pause(),
            *screenshot("SurfaceDensity"),
            *python("assert len(GetViews()) == 2"),
        ],
        tmp_path,
    )


def test_clicking_a_node_through_a_server_in_a_dark_theme(tmp_path):
    members = run("SyntheticEnsemble", Resolution=12).data
    tree = run("EnsembleClusters", members, port=2, ClusterScale="Spread")
    row = int(np.flatnonzero(tree["Size"] == 5)[0])
    node, (x, y, _) = tree["Node"][row], tree.data.GetCell(row).GetPoints().GetPoint(0)
    share = outputs(
        simple.EnsembleClusters(
            Input=produce(members),
            SelectedNode=int(node),
            ClusterScale="Spread",
            BandwidthSelection="Auto",
        )
    )
    pixel = f"{round(140 + 114 * x)},{round(140 - 114 * y)}"
    events = [
        *python("Show(SyntheticEnsemble(Resolution=12))"),
        *create("EnsembleClusters"),
        *python("GetActiveSource().Dimensions = [128] * 3"),
        *screenshot("EnsembleClusters"),
    ]
    events += [(TREE, "mouseMove", f"0,0,0,{pixel}"), *screenshot("EnsembleClustersHovered")]
    events += [
        (TREE, "mousePress", f"1,1,0,{pixel}"),
        (TREE, "mouseRelease", f"1,0,0,{pixel}"),
        (TREE, "mouseMove", "0,0,0,1,1"),
        *settle(),
    ]
    events += python(
        f"""clusters = GetActiveSource()
assert clusters.SelectedNode == {node}
assert clusters.GetDataInformation().GetNumberOfPoints() > 0
cells = OutputPort(clusters, 1).GetDataInformation().GetNumberOfCells()
assert cells == {share[1].data.GetNumberOfCells()}, cells
assert abs(clusters.PointData['Density'].GetRange()[1] / {share[0]["Density"].max()} - 1) < 1e-6"""
    )
    (tmp_path / "dark.qss").write_text(
        "QWidget { background: #303030; color: #e0e0e0 } QWidget:disabled { color: #909090 }"
    )
    with server(1) as port:
        play(
            [*events, *screenshot("EnsembleClustersSelected")],
            tmp_path,
            f"--url=cs://localhost:{port}",
            "-stylesheet",
            tmp_path / "dark.qss",
        )
