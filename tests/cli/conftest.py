import json
from pathlib import Path
from typing import NamedTuple

import pytest

from xlflow.cli import main


class Done(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def xlflow(tmp_path, monkeypatch, capsys):
    """Runs a command in a folder that holds jobs.csv, which is Stafford's example."""
    monkeypatch.chdir(tmp_path)
    Path("jobs.csv").write_text("Job,M1,M2,M3\n1,3,1,2\n2,4,5,1\n3,2,4,7\n")

    def run(*arguments):
        code = main([str(argument) for argument in arguments])
        return Done(code, *capsys.readouterr())

    return run
