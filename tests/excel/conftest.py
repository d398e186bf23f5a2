import threading
from contextlib import nullcontext

import openpyxl
import pytest

from tests.excel import engines
from tests.excel.office import Office
from tests.excel.simulator import Simulator
from xlflow.excel import bridge
from xlflow.excel.core.places import ADDIN_NAME, Places
from xlflow.excel.setup.addin import build
from xlflow.excel.worker.process import Worker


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


@pytest.fixture(params=["Windows", "Mac"])
def excel(request, tmp_path, monkeypatch):
    """The simulator, with this process as the add-in's Python and its worker, on each of xlwings' engines."""
    mac = request.param == "Mac"
    excel = Simulator(lambda pairs: bridge.answer(pairs, None if mac else engines.WINDOW))
    excel.line, excel.progress = engines.Connection(excel), []
    excel.places = Places(tmp_path / "home", "linux")
    monkeypatch.setattr(Places, "here", lambda: excel.places)
    monkeypatch.setattr(Worker, "started", lambda: nullcontext(Worker.create()))

    def put(worker, name, content, store=Worker.put):
        store(worker, name, content)
        if name == "task":
            store(worker, "result", content.perform(worker, excel.progress.append, threading.Event()))

    monkeypatch.setattr(Worker, "put", put)
    with (engines.mac_engine if mac else engines.windows_engine)(excel.line):
        yield excel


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
