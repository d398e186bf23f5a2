import openpyxl
import pytest

from tests.excel.office import Office
from xlflow.excel.core.places import ADDIN_NAME
from xlflow.excel.setup.addin import build


@pytest.fixture(scope="session")
def addin(tmp_path_factory):
    path = tmp_path_factory.mktemp("built") / ADDIN_NAME
    path.write_bytes(build())
    return path


@pytest.fixture(scope="session")
def running_office(addin, tmp_path_factory):
    """Gives the LibreOffice for a platform, started when first asked for and shared from then on."""
    started = {}

    def running(mac):
        if mac not in started:
            try:
                started[mac] = Office(addin, tmp_path_factory.mktemp("home"), mac)
            except AssertionError as error:
                started[mac] = error  # rather than start it again for every test
        if isinstance(started[mac], AssertionError):
            raise started[mac]
        started[mac].reset()
        return started[mac]

    yield running
    for office in started.values():
        if isinstance(office, Office):
            office.quit()


@pytest.fixture
def office(running_office):
    """With the VBA compiled as on Windows."""
    return running_office(mac=False)


@pytest.fixture
def mac_office(running_office):
    return running_office(mac=True)


@pytest.fixture
def workbook(tmp_path):
    """Saves rows of values as a workbook with one sheet, "Jobs", and gives its path."""

    def save(rows=(), name="jobs.xlsx"):
        book = openpyxl.Workbook()
        book.active.title = "Jobs"
        for row in rows:
            book.active.append(row)
        book.save(tmp_path / name)
        return tmp_path / name

    return save
