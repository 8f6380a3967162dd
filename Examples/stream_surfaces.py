"""The stream surfaces of eFESTA's figure 17: all members, their density, and two trends apart."""

import sys
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).parent))
from common import arrays_of, new_view, parse_options
from cylinder_flow import cross_flows, stream_surface
from paraview import simple
from rho_paraview import show
from vtkmodules.util.numpy_support import numpy_to_vtk, numpy_to_vtkIdTypeArray
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkMultiBlockDataSet, vtkPolyData


def member_for(cross_flow: float) -> Any:
    positions, quads = stream_surface(cross_flow)
    points, cells, surface = vtkPoints(), vtkCellArray(), vtkPolyData()
    points.SetData(numpy_to_vtk(positions, deep=True))
    cells.SetData(4, numpy_to_vtkIdTypeArray(quads.ravel(), deep=True))
    surface.SetPoints(points)
    surface.SetPolys(cells)
    return surface


options = parse_options(__doc__)
blocks = vtkMultiBlockDataSet()
for number, cross_flow in enumerate(cross_flows(4 if options.small else 13)):
    blocks.SetBlock(number, member_for(cross_flow))
members = simple.TrivialProducer()
members.GetClientSideObject().SetOutput(blocks)

settings = {
    "Input": members,
    "NumberOfLeaves": 4,
    "BandwidthSelection": "Manual",
    "Bandwidth": 0.12,
}
settings |= {"ClusterScale": "Spread", "Dimensions": [96] * 3 if options.small else [160, 160, 80]}
clusters = simple.EnsembleClusters(**settings)
table = arrays_of(clusters, 4)
for row in table["IsRepresentative"].nonzero()[0]:
    size = (table["Cluster"] == table["Cluster"][row]).sum()
    print(
        f"Member {row} is an outlier."
        if table["IsOutlier"][row]
        else f"Member {row} stands for {size}."
    )

# Filters with the same input and settings share one tree.
nodes = table["Cluster"][[0, -2]]
trends = [simple.EnsembleClusters(SelectedNode=int(node), **settings) for node in nodes]
cylinder = simple.Transform(Input=simple.Cylinder(Radius=0.97, Height=4, Resolution=48))
cylinder.Transform.Rotate = [90, 0, 0]
layout = simple.CreateLayout("Stream surfaces")
layout.SplitVertical(0, 0.5)
layout.SplitHorizontal(1, 0.5)
layout.SplitHorizontal(2, 0.5)
for place, source in enumerate([simple.OutputPort(clusters, 1), clusters, *trends], start=3):
    view = new_view(550, 420)
    show(source, view)
    simple.Show(cylinder, view, DiffuseColor=[0.7] * 3)
    view.CameraFocalPoint, view.CameraPosition = [1, -1.2, 0], [3, 1.5, 22]
    layout.AssignView(place, view)
layout.SetSize(1100, 840)
simple.SaveScreenshot(str(options.out / "stream-surfaces.png"), layout)
