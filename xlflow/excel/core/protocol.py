"""The version of the requests and replies that VBA and Python exchange."""

from xlflow.excel.core.remedies import remedies

#: Raise this, here and in vba/Bridge.bas, when one side would misread the other. The first add-in sent none.
PROTOCOL = "2"
OTHER_VERSION = (
    f"The add-in in Excel is from another version of xlflow than the one in Python. {remedies().run_install}"
)
