import pytest

from xlflow.cli.flags import as_flag
from xlflow.shop.core.options import options_worded


@pytest.fixture
def worded_as_flags():
    with options_worded(as_flag):
        yield
