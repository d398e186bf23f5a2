"""The table of commands."""

from collections.abc import Callable, Sequence
from importlib.metadata import version

from cyclopts import App, CycloptsError, Parameter

from xlflow.cli.analyse import compare, rank, tradeoff
from xlflow.cli.classroom import exercise, grade
from xlflow.cli.help_lists import with_lists
from xlflow.cli.install import doctor, install, uninstall
from xlflow.cli.new import new
from xlflow.cli.solve import evaluate, solve
from xlflow.cli.study import study

app = App(
    name="xlflow",
    help="Find the best order for jobs that pass through machines.",
    version=lambda: version("xlflow"),
    default_parameter=Parameter(negative=(), show_default=False),
    result_action="return_value",
)
COMMANDS: tuple[Callable[..., None], ...] = (
    solve,
    evaluate,
    compare,
    rank,
    tradeoff,
    study,
    new,
    exercise,
    grade,
    install,
    uninstall,
    doctor,
)
for place, command in enumerate(COMMANDS):
    command.__doc__ = with_lists(command.__doc__ or "")
    app.command(command, sort_key=place)


def run(arguments: Sequence[str] | None) -> bool:
    """Runs a command. Returns False, after saying why, if its arguments were not understood."""
    try:
        app(arguments, exit_on_error=False)
    except CycloptsError:
        return False
    return True
