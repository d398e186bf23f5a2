"""Reaching a running LibreOffice through a named pipe."""

import importlib
import sys

_DEBIAN_PACKAGES = "/usr/lib/python3/dist-packages"


def import_uno():
    """The system's `uno`, which a virtual environment does not see. Nothing else is taken from there."""
    sys.path.append(_DEBIAN_PACKAGES)
    try:
        importlib.import_module("unohelper")
        return importlib.import_module("uno")
    finally:
        sys.path.remove(_DEBIAN_PACKAGES)


def connect(pipe):
    """LibreOffice's desktop."""
    local = import_uno().getComponentContext()
    resolver = local.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", local)
    remote = resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
    return remote.ServiceManager.createInstanceWithContext("com.sun.star.frame.Desktop", remote)


def stand_in_for_excel(pipe):
    """In the add-in's Python: connect at the moment when it would connect to Excel."""
    from xlflow.excel.core import host

    def set_caller(*arguments, real=host.set_caller):
        importlib.import_module("tests.excel.engine").activate(pipe)
        real(*arguments)

    host.set_caller = set_caller


def properties(**values):
    uno = import_uno()
    return tuple(
        uno.createUnoStruct("com.sun.star.beans.PropertyValue", Name=name, Value=value)
        for name, value in values.items()
    )
