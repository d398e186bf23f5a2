"""What the add-in's VBA can ask Python to do."""

from contextlib import AbstractContextManager, nullcontext
from importlib import import_module

from xlflow.excel.worker.process import Worker
from xlflow.shop.core.errors import require_choice

#: "module:function" for each action. It takes a `Request`; and a `Worker` too, if it needs a worker.
_QUICK = {
    "collect": "collect:collect",
    "new": "new_workbooks:new",
    "example": "new_workbooks:example",
    "dispatch": "exports:dispatch",
    "operations": "exports:operations",
    "finish-check": "self_test:finish",
}
_WITH_WORKER = {
    **dict.fromkeys(("solve", "evaluate", "explain", "compare", "rank", "tradeoff"), "start:start"),
    "study": "studies:start",
    "check": "self_test:start",
}


def worker_for(action: str) -> AbstractContextManager[Worker | None]:
    """Starts a worker if the action needs one. Called first, it loads libraries while the sheet is read."""
    return Worker.started() if action in _WITH_WORKER else nullcontext()


def dispatch(pairs: dict[str, str], window: str | None, worker: Worker | None) -> dict[str, str]:
    from xlflow.excel.core.reply import fit_dialogs
    from xlflow.excel.core.request import Request, Resend

    action, entries = pairs["action"], _QUICK | _WITH_WORKER
    if action == "echo":  # shows whether VBA and Python understand each other
        return pairs
    require_choice("action", action, entries)
    module, function = entries[action].split(":")
    perform = getattr(import_module(f"{__name__}.{module}"), function)
    try:
        return fit_dialogs(perform(Request.of(pairs, window), *filter(None, [worker])))
    except Resend as asking:
        return {"resend": asking.wanted}
