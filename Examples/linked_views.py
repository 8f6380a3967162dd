"""The three linked views of eFESTA: the tree, and one trend's density and surfaces."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent))
from common import arrays_of, new_view, parse_options
from paraview import simple
from rho_paraview import show

options = parse_options(__doc__)
members = simple.SyntheticEnsemble(NumberOfMembers=20 if options.small else 50)
clusters = simple.EnsembleClusters(Input=members, Dimensions=[48 if options.small else 128] * 3)
clusters.SelectedNode = int(arrays_of(clusters, 3)["Right"][-1])

tree, volume, surfaces = views = [new_view(400, 400) for _ in range(3)]
drawing = simple.Show(
    simple.OutputPort(clusters, 2), tree, PointSize=8, LineWidth=1.5, RenderPointsAsSpheres=1
)
simple.ColorBy(drawing, ("CELLS", "Selected"))
simple.GetColorTransferFunction("Selected").RGBPoints = [0, 0.5, 0.5, 0.5, 1, 0.3, 0.85, 0.45]
simple.Render(tree)
tree.CameraParallelProjection, tree.CameraParallelScale = 1, 1.1
show(simple.OutputPort(clusters, 1), surfaces)
show(clusters, volume)
simple.AddCameraLink(volume, surfaces, "Spatial views")

layout = simple.CreateLayout("eFESTA")
layout.SplitHorizontal(0, 1 / 3)
layout.SplitHorizontal(2, 0.5)
for place, view in zip([1, 5, 6], views, strict=True):
    layout.AssignView(place, view)
layout.SetSize(1200, 400)
simple.SaveScreenshot(str(options.out / "linked-views.png"), layout)
