"""The version of the requests and replies that VBA and Python exchange."""

#: Raise this, here and in vba/Bridge.bas, when one side would misread the other. The first add-in sent none.
PROTOCOL = "2"
OTHER_VERSION = (
    "The add-in in Excel is from another version of xlflow than the one in Python. "
    'Close Excel, and run "xlflow install" in a terminal.'
)
