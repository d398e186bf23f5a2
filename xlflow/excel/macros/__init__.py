"""What the add-in's VBA can ask Python to do."""

from collections.abc import Callable
from importlib import import_module
from importlib.metadata import version

from xlflow.excel.macros.job import Job
from xlflow.excel.macros.reply import Reply
from xlflow.shop.errors import require_choice

#: "module:function" for each action. It takes a `Request`; and a `Job` too, if it needs a worker.
_QUICK = {
    "collect": "collect:collect",
    "new": "starters:new",
    "example": "starters:example",
    "finish-check": "self_test:finish",
}
_WITH_WORKER = {
    **dict.fromkeys(("solve", "evaluate", "compare", "rank", "tradeoff"), "start:start"),
    "check": "self_test:start",
}
#: These need no workbook, and show whether VBA and Python understand each other.
_PLAIN: dict[str, Callable[[dict[str, str]], Reply]] = {
    "echo": lambda arguments: arguments,
    "version": lambda arguments: {"version": version("xlflow")},
}


def dispatch(action: str, arguments: dict[str, str]) -> Reply:
    require_choice("action", action, _PLAIN | _QUICK | _WITH_WORKER)
    if action in _PLAIN:
        return _PLAIN[action](arguments)
    if action in _QUICK:
        return _run(_QUICK[action], action, arguments)
    # The worker loads its libraries while we load ours and read the sheet.
    with Job.started() as job:
        return _run(_WITH_WORKER[action], action, arguments, job)


def _run(entry: str, action: str, arguments: dict[str, str], *job: Job) -> Reply:
    from xlflow.excel.macros.request import Request

    module, function = entry.split(":")
    reply: Reply = getattr(import_module(f"{__name__}.{module}"), function)(
        Request.of(action, arguments), *job
    )
    return reply
