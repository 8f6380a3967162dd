"""Drives the real GUI: ParaView replays events, and its Python shell runs the checks."""

from xml.etree import ElementTree

import pytest
from project import BUILD, ENVIRONMENT, has_feature, launch
from support import ON_A_DISPLAY

WINDOW = "pqClientMainWindow"
PANEL = f"{WINDOW}/propertiesDock/propertiesPanel"
SHELL = f"{WINDOW}/pythonShellDock/pythonShell/consoleWidget"
PICTURES = BUILD / "screenshots"
RESIZE = "import os; os.system('xdotool search --onlyvisible --name ParaView windowsize 1400 1000')"


APPLY = [(f"{PANEL}/Accept", "activate", "")]


def create(name, menu="Filters"):
    return [
        (f"{WINDOW}/menubar", "activate", f"menu{menu}"),
        (f"{WINDOW}/menubar/menu{menu}/Rho", "activate", name),
        *pause(),
        *APPLY,
    ]


def in_panel(widget):
    return f"{PANEL}/scrollArea/qt_scrollarea_viewport/scrollAreaWidgetContents/PropertiesFrame/ProxyPanel/{widget}"


def python(code):
    """An exception ends ParaView with a failure."""
    guarded = f"try: exec({code!r})\nexcept BaseException:\n import os, traceback; os.write(2, traceback.format_exc().encode()); os._exit(1)"
    return [(SHELL, "executeCommand", f"exec({guarded!r})")]


def pause(milliseconds=300):
    return [(WINDOW, "pause", str(milliseconds))]


def settle():
    """Each pause ends with the first long event in it."""
    return pause(200) * 5


def screenshot(name):
    PICTURES.mkdir(exist_ok=True)
    path = str(PICTURES / f"{name}.png")
    messages = [(f"{WINDOW}/outputWidgetDock/qt_dockwidget_closebutton", "activate", "")]
    return (
        settle()
        + messages
        + pause()
        + python(f"from PIL import ImageGrab; ImageGrab.grab().save({path!r})")
    )


def picture(name):
    """Both the window and, in `name`-view.png, the active view without its annotations."""
    return screenshot(name) + python(
        f"""view = GetActiveView()
legends = [shown for shown in view.Representations if 'ScalarBar' in shown.GetXMLName() and shown.Visibility]
assert len(legends) == 1, legends
legends[0].Visibility = view.OrientationAxesVisibility = 0
SaveScreenshot({str(PICTURES / f"{name}-view.png")!r}, view)
legends[0].Visibility = view.OrientationAxesVisibility = 1"""
    )


CLEAR = python(
    "for key, source in sorted(GetSources().items(), key=lambda item: -int(item[0][1])): Delete(source)"
)


def play(events, folder, *options, seconds=180, warning="", **environment):
    if not has_feature("QT"):
        pytest.skip("built without Qt")
    shell = [
        (f"{WINDOW}/menubar", "activate", "menu_View"),
        (f"{WINDOW}/menubar/menu_View", "activate", "Python Shell"),
    ]
    script, done = ElementTree.Element("pqevents"), folder / "done"
    for target, command, arguments in [
        *shell,
        *python("from paraview.simple import *"),
        *python(RESIZE),
        *shell,  # It takes commands while it is hidden, too.
        *events,
        *python(f"open({str(done)!r}, 'w').close()"),
    ]:
        ElementTree.SubElement(
            script, "pqevent", object=target, command=command, arguments=arguments
        )
    ElementTree.ElementTree(script).write(folder / "events.xml")
    environment = {
        **ENVIRONMENT,
        "XDG_CONFIG_HOME": str(folder),
        "XDG_RUNTIME_DIR": str(folder),
        **environment,
    }
    text = launch(
        *ON_A_DISPLAY,
        "paraview",
        "--dr",
        *options,
        f"--test-script={folder / 'events.xml'}",
        "--exit",
        env=environment,
        seconds=seconds,
    )
    assert done.exists(), text
    assert "ERR|" not in text and text.count("WARN|") <= (text.count(warning) if warning else 0), (
        text
    )
