"""What Office passes to each ribbon callback, and whether the VBA is ready for it."""

import re
from xml.etree import ElementTree

CONTROL, ANSWER = "IRibbonControl", "ByRef Variant"

_ON_ACTION = {
    "button": [CONTROL],
    "checkBox": [CONTROL, "Boolean"],
    "toggleButton": [CONTROL, "Boolean"],
    "dropDown": [CONTROL, "String", "Integer"],
    "gallery": [CONTROL, "String", "Integer"],
    "command": [CONTROL, ANSWER],
}
_OTHERS = {"onLoad": ["IRibbonUI"], "onChange": [CONTROL, "String"], "loadImage": ["String", ANSWER]}
_OF_AN_ITEM = {"getItemID", "getItemImage", "getItemLabel", "getItemScreentip", "getItemSupertip"}


def callbacks(ribbon):
    """(procedure, the types of its parameters) for each callback in the XML."""
    for element in ElementTree.fromstring(ribbon).iter():
        for attribute, procedure in element.attrib.items():
            if attribute == "onAction":
                yield procedure, _ON_ACTION[element.tag.rpartition("}")[2]]
            elif attribute.startswith("get"):
                yield procedure, [CONTROL, *["Integer"] * (attribute in _OF_AN_ITEM), ANSWER]
            elif attribute.startswith(("on", "load")):
                yield procedure, _OTHERS[attribute]


def faults(ribbon, modules):
    """A sentence for each callback that is not exactly one public Sub with the right parameters."""
    for procedure, expected in callbacks(ribbon):
        module, _, name = procedure.rpartition(".")
        source = "\n".join(text for each, text in modules.items() if module in ("", each))
        headers = re.findall(rf"(?m)^(?:Public )?Sub {name}\((.*)\)", re.sub(r" _\s*\n", " ", source))
        found = [[_kind(parameter) for parameter in header.split(",")] for header in headers]
        if found != [expected]:
            yield f"{procedure} should take {expected}, but there is {found}"


def _kind(parameter):
    words = parameter.split()
    kind = words[-1] if "As" in words else "Variant"
    return ANSWER if kind == "Variant" and "ByVal" not in words else kind
