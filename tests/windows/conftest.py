"""Tests of the installed add-in on Windows. .ci/windows and .ci/try-bundle run them under Wine."""

import sys

from xlflow.excel.core.places import Places

if sys.platform != "win32" or not Places.here().addin.exists():
    collect_ignore_glob = ["*"]
