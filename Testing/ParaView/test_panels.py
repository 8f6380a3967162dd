"""The Properties panel in the real GUI: its widgets, and the settings that it starts from."""

import sys

import numpy as np
from gui import APPLY, CLEAR, PANEL, create, in_panel, pause, play, python, screenshot, settle
from project import ROOT
from samples import clumpy
from snapshot_files import BOX, gadget, lammps, particles

sys.path.insert(0, str(ROOT / "Tools"))
import reference

INPUT = """source = Calculator(Input=PointDatatoCellData(Input=Elevation(Input=Sphere(), HighPoint=[1, 2, 3]), PassPointData=1), ResultArrayName='Elevation', Function='1')
source.UpdatePipeline()
SetActiveSource(source)"""


def is_shown(name, expected, index=0):
    """Whether the panel has given a property this value, applied or not."""
    return python(
        f"""found = GetActiveSource().GetProperty({name!r}).SMProperty
values = [found.GetUncheckedElement(i) for i in range(found.GetNumberOfUncheckedElements())]
assert values[{index}] == {expected!r}, ({name!r}, values)"""
    )


def edit(setting, has_box):
    """Events that change a property through its widget, and check that they did."""
    name, widget = setting.get("name"), setting.get("panel_widget")
    count, default = int(setting.get("number_of_elements", 0)), setting.get("default_values", "")

    def act(child, command, argument, expected, index=0):
        place = "rho_bounds_box/" if name == "Bounds" and has_box else ""
        return [
            (in_panel(f"{place}{name}/{child}"), command, argument),
            *is_shown(name, expected, index),
        ]

    if entries := setting.findall("*/Entry"):
        entry = next(entry for entry in entries[::-1] if entry.get("value") != default)
        return act("ComboBox", "activated", entry.get("text"), int(entry.get("value")))
    if setting.find("BooleanDomain") is not None:
        return act("CheckBox", "set_boolean", str(default == "0").lower(), 1 - int(default))
    if widget == "rho_axes":
        return act("Z", "set_boolean", "true", 1, 2)
    if widget == "rho_center":
        return act("Numbers/DoubleLineEdit2", "set_string", "0.75", 0.75, 2)
    if widget == "rho_count":
        return act("LineEdit", "set_string", "3e9", 3 * 10**9)
    if widget == "rho_rows":
        return [
            (in_panel(f"{name}/Rows"), "setCurrent", "0.1"),
            (in_panel(f"{name}/Rows"), "editAccepted", "0.1,0.75"),
            *is_shown(name, 0.75, 1),
        ]
    if widget == "rho_radial_tree":
        return act("Node", "set_int", "3", 3)
    if setting.find("ArrayListDomain") is not None and count == 5:
        return act("ComboBox", "activated", "Elevation", "Elevation", 4)
    if setting.find("ArrayListDomain") is not None:
        return act("ArraySelectionWidget", "setCheckState", "0.0,2", "Elevation")
    if setting.find("ArraySelectionDomain") is not None:
        return act("ArraySelectionWidget", "setCheckState", "0.0,0", "0", 1)
    if setting.get("repeat_command"):
        is_text = setting.tag.startswith("String")
        return act(
            "ScalarValueList/Add", "activate", "", "" if is_text else int(name != "TypeMasses"), -1
        )
    if setting.find("FileListDomain") is not None:
        return act("FileChooser/FileLineEdit", "set_string", "run.gro", "run.gro")
    if setting.tag.startswith("String"):
        return [(in_panel(f"{name}/{name}"), "set_string", "all"), *is_shown(name, "all")]
    if setting.find("IntRangeDomain[@max]") is not None:
        return act("IntRangeWidget/LineEdit", "set_string", "4", 4)
    if setting.findall("*[@mode='scaled_extent']") + setting.findall("DoubleRangeDomain[@max]"):
        return act("DoubleRangeWidget/DoubleLineEdit", "set_string", "0.75", 0.75)
    if setting.tag.startswith("Int"):
        return act(f"LineEdit{count - 1}", "set_string", "7", 7, -1)
    return act(f"DoubleLineEdit{count - 1}", "set_string", "0.75", 0.75, -1)


def test_every_property_has_a_widget_that_works(tmp_path):
    (tmp_path / "snapshot").write_bytes(gadget(particles()))
    events = [(f"{PANEL}/SearchBox/AdvancedButton", "set_boolean", "true")]
    for proxy in (one for one in reference.proxies() if one.tag == "SourceProxy"):
        name, inputs = proxy.get("name"), proxy.findall("InputProperty[@name='Input']")
        if name == "SnapshotReader":
            events += python(f"SnapshotReader(FileName={str(tmp_path / 'snapshot')!r})")
        elif name in ("LensingMaps", "EnsembleMembers"):
            events += (
                python(
                    "Calculator(Input=Wavelet(), ResultArrayName='Elevation', Function='1').UpdatePipeline()"
                )
                + create(name)[:-1]
            )
        elif name == "CompareDensities":  # whose menu asks for its inputs in a dialog
            events += python(f"{INPUT}\n{name}(Input=Wavelet(), Reference=Wavelet())")
        else:
            events += (
                python(INPUT) * bool(inputs) + create(name, "Filters" if inputs else "Sources")[:-1]
            )
        if name == "PoissonDiskFill":  # once more, with arrays to choose from
            events += python(
                f"{INPUT}\nradii = Calculator(Input=Wavelet(), ResultArrayName='Elevation', Function='1'); radii.UpdatePipeline()\n{name}(Input=source, Sizing=radii)"
            )
        events += pause(100)
        for setting in reference.settings_of(proxy):
            if setting.tag != "InputProperty" and setting.get("panel_visibility") != "never":
                events += edit(setting, proxy.find("*[@panel_widget='rho_bounds_box']") is not None)
        events += CLEAR
    play(events, tmp_path)


def holds(code):
    return python(
        f"filter = GetActiveSource()\nassert {code}, ({code!r}, [(name, filter.GetPropertyValue(name)) for name in filter.ListProperties()])"
    )


def test_a_snapshot_to_a_slab_with_two_numbers(tmp_path):
    types = particles((50, 400, 0, 0, 0, 0))
    (tmp_path / "snapshot").write_bytes(gadget(types))
    events = python(f"Show(OpenDataFile({str(tmp_path / 'snapshot')!r}))")
    events += (
        python("from paraview import smtrace; smtrace.start_trace()")
        + create("ParticleDensity")[:-1]
    )
    events += holds(
        f"filter.MassArray[1] == 'Mass' and filter.Periodic == [1] * 3 and filter.PeriodicBox[:] == filter.Bounds[:] == [0, {BOX}] * 3"
    )
    events += holds(
        "filter.SmoothingLengthArray[1] == 'SmoothingLength' and filter.Kernel == 'Cubic Spline'"
    )
    events += [
        (in_panel("Estimator/ComboBox"), "activated", "NGP"),
        (in_panel("Projection/ComboBox"), "activated", "Z"),
        (in_panel("UseInputBounds/CheckBox"), "set_boolean", "false"),
        (in_panel("BoundsAre/ComboBox"), "activated", "Cell Edges"),
        (in_panel("rho_bounds_box/Bounds/DoubleLineEdit4"), "set_string", "2"),
        (in_panel("rho_bounds_box/Bounds/DoubleLineEdit5"), "set_string", "4"),
        *APPLY,
    ]
    depths, masses = (
        np.concatenate([a[name] for a in types.values()]) for name in ["Points", "Mass"]
    )
    slab = masses[(depths[:, 2] > 2) & (depths[:, 2] < 4)].sum()
    events += holds(
        f"abs(filter.FieldData['GridMass'].GetRange()[0] / {slab} - 1) < 1e-6 and filter.Dimensions == [800, 800, 200]"
    )
    events += python(
        "trace = smtrace.stop_trace(); assert all(f'.{name} = ' in trace or f' {name}=' in trace for name in ['MassArray', 'Periodic', 'PeriodicBox']), trace"
    )
    events += [
        (in_panel("rho_bounds_box/Bounds/Reset"), "activate", ""),
        *is_shown("Bounds", BOX, 5),
    ]
    # With no axis ticked the box is open, whatever the file says.
    events += [(in_panel(f"Periodic/{axis}"), "set_boolean", "false") for axis in "XYZ"] + APPLY
    events += holds(
        "filter.FieldData.GetArray('Periodic') is None and filter.MassArray[1] == 'Mass'"
    )
    events += holds("filter.UseInputSettings == filter.UseInputLengths == 1 != filter.UseInputBox")
    # A switch takes the file's values with it, and brings them back.
    events += [(in_panel("UseInputBox/CheckBox"), "set_boolean", "true")]
    events += [
        (in_panel(f"UseInput{x}/CheckBox"), "set_boolean", "false") for x in ("Masses", "Lengths")
    ]
    events += APPLY + holds(
        "filter.FieldData['InputMass'].GetRange()[0] == 450 and filter.Periodic == [1] * 3 and filter.Kernel == 'Auto' and filter.SmoothingLengthArray[1] == 'None'"
    )
    events += [(in_panel("UseInputSettings/CheckBox"), "set_boolean", "false"), *APPLY]
    events += holds("filter.FieldData.GetArray('Periodic') is None")
    play(events, tmp_path)


def test_new_panels_start_from_the_data(tmp_path):
    np.savetxt(
        tmp_path / "slab.csv", np.c_[clumpy(300) * [4, 2, 1], np.ones(300)], header="x y z M"
    )
    np.savetxt(tmp_path / "flat.csv", clumpy(300) * [1, 0, 1])
    (tmp_path / "dump").write_text(
        "".join(lammps(side, [[0, side]] * 3, "x y z", clumpy(50)) for side in (2, 3))
    )

    def opened(name):
        return (
            CLEAR
            + python(f"Show(SnapshotReader(FileName={str(tmp_path / name)!r}))")
            + create("ParticleDensity")[:-1]
        )

    events = opened("slab.csv") + holds(
        "filter.MassArray[1] == 'Mass' and abs(filter.Dimensions[0] / filter.Dimensions[2] - 4) < 0.2"
    )
    events += opened("flat.csv") + holds("filter.Projection == 'Y'")
    events += [*opened("dump"), (in_panel("Estimator/ComboBox"), "activated", "CIC"), *APPLY]
    events += (
        python("GetActiveSource().Dimensions = [16] * 3; GetAnimationScene().GoToLast()") + settle()
    )
    events += holds("filter.FieldData['PeriodicBox'].GetRange(1)[0] == 3")
    events += create("PowerSpectrum") + holds(
        "filter.Boundary == 'Periodic' and filter.Compensate == 1"
    )
    events += CLEAR + create("PoissonDiskSource", "Sources")[:-1]
    events += [
        (in_panel("SizeBy/ComboBox"), "activated", "Count"),
        (in_panel("NumberOfPoints/LineEdit"), "set_string", "300"),
        *APPLY,
    ]
    events += holds("250 < filter.GetDataInformation().GetNumberOfPoints() < 350")
    play(events, tmp_path)


def test_the_buttons_take_the_view(tmp_path):
    events = (
        python("Show(NFWHalo(NumberOfParticles=20000, Dimensions=[2] * 3)); Render()")
        + create("ParticleDensity")[:-1]
    )
    events += [(in_panel("Estimator/ComboBox"), "activated", "CIC"), *APPLY, *settle()]
    look = "view = GetActiveView(); view.CameraPosition, view.CameraFocalPoint, view.CameraViewUp = {}; Render()"
    events += python(look.format([[0.25, 1.2, 1.6], [0.25, 0, 0], [1, 0, 0]]))
    events += [(in_panel("UseInputBounds/ZoomToView"), "activate", ""), *settle()]
    half = 2 * np.tan(np.radians(15))
    events += python("from numpy import allclose") + holds(
        f"allclose(filter.Bounds, [{0.25 - half}, {0.25 + half}] + [{-half}, {half}] * 2)"
    )
    events += [(in_panel("Projection/AlongView"), "activate", ""), *settle()]
    events += holds(
        "filter.Projection == 'Custom' and allclose(filter.ProjectionNormal, [0, 0.6, 0.8]) and allclose(filter.ProjectionUp, [1, 0, 0])"
    )
    events += holds(
        f"allclose(filter.ProjectionCenter, [0.25, 0, 0]) and allclose(filter.Bounds, [{-half}, {half}] * 3)"
    )
    events += python("view = GetActiveView(); view.CameraParallelScale = 0.1; Render()")
    events += [(in_panel("UseInputBounds/ZoomToView"), "activate", ""), *settle()]
    events += holds(
        f"allclose(filter.Bounds[2:], [-0.1, 0.1, {-half}, {half}]) and allclose(filter.Bounds[1] / 0.1, view.ViewSize[0] / view.ViewSize[1])"
    )
    events += [
        (in_panel("rho_bounds_box/ShowBox"), "set_boolean", "true"),
        *screenshot("BoundsBox"),
    ]
    play(events, tmp_path)
