"""For ParaView's scripts, once the plugin is loaded: from rho_paraview import show"""

from typing import Any

from paraview import servermanager, simple


def show(source: Any = None, view: Any = None, array: str | None = None) -> Any:
    """Shows a density as the GUI's first Apply does: framed, and with a logarithmic scale that
    suits its values. In a chart view it shows the scores of a search.

    `array` names an average or a dispersion to show instead. Takes the active source and view by
    default, and returns the display.
    """
    source = source or simple.GetActiveSource()
    view = view or simple.GetActiveViewOrCreate("RenderView")
    shown = simple.Show(source, view)
    if array:
        if array not in source.PointData.keys():  # noqa: SIM118
            raise ValueError(f"There is no array {array!r}, only {source.PointData.keys()}.")
        shown.ColorArrayName = ["POINTS", array]
    simple.Render(view)  # whose first call resets the camera
    picture = servermanager.ProxyManager().NewProxy("rho", "Picture")
    picture.GetProperty("Draw").SetElements2(shown.GetGlobalID(), view.GetGlobalID())
    picture.UpdateVTKObjects()
    return shown
