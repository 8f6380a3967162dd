"""Makes a proxy of a Python algorithm from the compiled plugin's XML of that name."""

from collections.abc import Callable
from typing import Any
from xml.etree.ElementTree import Element, SubElement, tostring

from paraview.util.vtkAlgorithm import smhint, smproperty, smproxy

from .._definitions import choices_of, definition_of
from .algorithm import Algorithm

# These serve only the compiled plugin's panels, previews and streams.
LEFT_OUT = "StateVersion WarnOfUnusedOptions PreviewLimit WarnOfPreview MemoryLimit"
NUMBERS = {"IntVectorProperty": int, "DoubleVectorProperty": float}


def _remove_compiled_parts(proxy: Element) -> None:
    for parent in list(proxy.iter()):
        for child in list(parent):
            if child.tag.endswith("Property") and child.get("name") in LEFT_OUT.split():
                parent.remove(child)
        if parent.get("panel_widget", "").startswith("rho_"):
            del parent.attrib["panel_widget"]
        for name in ("icon", "argument_is_array"):
            parent.attrib.pop(name, None)
        # The panel has no widget of its own for the first.
        renamed = {"IdTypeVectorProperty": "IntVectorProperty", "RhoSizeDomain": "BoundsDomain"}
        parent.tag = renamed.get(parent.tag, parent.tag)


def _add_size_of_input(algorithm: type[Algorithm], proxy: Element) -> None:
    """For a default that follows the input's size. ParaView's own domain makes a size up if a
    script has not yet updated the input, so one that comes before it asks the algorithm."""
    for setting in proxy.findall("*[RhoSizeDomain]"):
        name = f"{setting.attrib['name']}Range"
        share = float(setting.findall("RhoSizeDomain")[0].attrib["scale_factor"])
        setattr(algorithm, name, lambda self, share=share: (0.0, share * self.size_of_input()))
        SubElement(proxy, "DoubleVectorProperty", name=name, command=name, information_only="1")
        domain = SubElement(setting, "DoubleRangeDomain", name="asked", default_mode="max")
        SubElement(
            SubElement(domain, "RequiredProperties"), "Property", name=name, function="Range"
        )


def _converter(setting: Element) -> Callable[..., Any]:
    """From the arguments of a property's command to a keyword's value."""
    if setting.get("command") == "SetInputArrayToProcess":
        return lambda *given: None if given[-1] in ("None", "", None) else given[-1]
    if choices := choices_of(setting):
        return lambda number: choices.get(int(number), str(number)).lower()
    kind = NUMBERS.get(setting.tag, lambda text: text or "")
    if setting.find("BooleanDomain") is not None:
        return lambda flag: bool(int(flag))
    if setting.get("number_of_elements_per_command") == "2":
        return lambda name, status: (name, bool(status))
    return lambda *given: kind(given[0]) if len(given) == 1 else tuple(map(kind, given))


def _add_commands(algorithm: type[Algorithm], setting: Element) -> None:
    name, convert = setting.attrib["name"], _converter(setting)
    given = setting.get("default_values", "").split(setting.get("default_values_delimiter"))
    if setting.get("repeat_command"):
        algorithm.defaults[name] = ()
        commands: dict[str, Callable[..., None]] = {
            "command": lambda self, *x: self.change(name, (*self.values[name], convert(*x))),
            "clean_command": lambda self: self.change(name, ()),
        }
    else:
        algorithm.defaults[name] = convert(*(given or [""]))
        commands = {"command": lambda self, *x: self.change(name, convert(*x))}
    for attribute, method in commands.items():
        setting.set(attribute, f"{attribute}_of_{name}")
        setattr(algorithm, setting.attrib[attribute], method)


def exported(algorithm: type[Algorithm]) -> Any:
    name = algorithm.__name__
    group = next(x for x in definition_of(name) if x.find(f"*[@name='{name}']") is not None)
    proxy = next(one for one in group if one.get("name") == name)
    _add_size_of_input(algorithm, proxy)
    _remove_compiled_parts(proxy)
    algorithm.defaults = {}
    for child in proxy:
        if (
            child.tag.endswith("VectorProperty")
            and child.get("command")
            and not child.get("information_only")
        ):
            _add_commands(algorithm, child)
    for hint in proxy.iterfind("Hints/*"):
        smhint.xml(tostring(hint, "unicode"))(algorithm)
    parts = [tostring(child, "unicode") for child in proxy if child.tag != "Hints"]
    smproperty.xml("".join(parts))(algorithm)
    options = {"name": name, "label": proxy.get("label"), "support_reload": False}
    return smproxy.source(group=group.get("name"), **options)(algorithm)
