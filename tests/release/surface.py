"""Collects xlflow's public surface, as a user meets it: through `xlflow.*`, the command line and the add-in.

To record a release, with that release installed:

    python tests/release/surface.py tests/release/surfaces/COMMIT.json

A surface has parts, a part has subjects, and a subject has facts, which are short texts. A later release
may add facts and must keep each one. For a fact that starts with "requires", it is the other way round.
"""

import inspect
import io
import json
import re
import shutil
import sys
import tempfile
from contextlib import chdir, redirect_stderr, redirect_stdout
from pathlib import Path
from unittest import mock

from pyopenvba import ExcelFile
from rich.console import Console, ConsoleDimensions

import xlflow
from xlflow.cli import main

EXERCISES = Path(__file__).resolve().parents[1] / "data" / "exercises-1"
REQUIRES = "requires "

FILES = {
    "jobs.csv": "Job,M1,M2,M3,Due\nA,3,1,2,5\nB,4,5,1,6\nC,2,4,7,9\n",
    "next-day.csv": "Job,M1,M2,M3,Due\nA,1,1,9,5\nC,9,4,1,9\nD,2,2,2,9\n",
    "study.csv": "Test bed,Sizes,Methods,Repetitions\nmeasures,3x3,spt,1\n,,milp,\n",
}
CALENDAR = "--start 2027-01-04T08:00 --hours 08:00-16:00 --unit hours"

#: What docs/commands.md lists. The objects of the analyses have only `to_dict` there.
ATTRIBUTES = {
    "Problem": "times jobs machines flow due weight release unload setups quantity family families position "
    "after available calendar warnings",
    "Calendar": "working_time clock_time",
    "Schedule": "problem sequence measures mean_flowtime operations late bottleneck critical warnings "
    "to_dict",
    "Result": "objective method status value bound gap seconds sequence measures operations changes details "
    "warnings problem schedule to_dict",
    "Progress": "value bound seconds share compiling",
    "compare()": "to_dict",
    "rank()": "to_dict",
    "tradeoff()": "to_dict",
}

#: A valid value for each option that some method takes. A new option is added here.
OPTIONS = {
    "population": 10,
    "mutation_rate": 0.5,
    "write_model": "model.lp",
    "cds_bound": True,
    "anchors": "baker",
    "cuts": "3-sec",
    "gap": 0.01,
    "nodes": 5,
}

#: Each is refused for its "?", with a list of the names that it takes.
NAMES = {
    "methods": "solve jobs.csv --method ?",
    "objectives": "solve jobs.csv --objective ?",
    "flows": "solve jobs.csv --flow ?",
    "layouts of solve": "solve jobs.csv --layout ?",
    "layouts of new": "new new.xlsx --layout ?",
    "test beds": "new new.xlsx --testbed ?",
    "studies": "study unknown",
    "topics": "exercise ?",
    "rules of an exercise": "exercise rule --rule ?",
    "anchors": "solve jobs.csv --method milp-idle --anchors ?",
    "cuts": "solve jobs.csv --method branch-and-cut --cuts ?",
    "directions": "solve jobs.csv --jobs-in ?",
    "decimal marks": "solve jobs.csv --decimal ?",
    "units": "solve jobs.csv --unit ?",
    "date orders": "solve jobs.csv --dates ?",
}

JSON_COMMANDS = (
    "evaluate jobs.csv",
    f"evaluate jobs.csv {CALENDAR}",
    "solve jobs.csv --method spt",
    f"solve jobs.csv --method spt {CALENDAR}",
    "solve next-day.csv --method spt --previous plan.xlsx",
    "solve jobs.csv --method palmer --explain --threads 1",
    "solve jobs.csv --method enumerate",
    "solve jobs.csv --method evolutionary --iterations 1 --threads 1",
    "solve jobs.csv --method branch-and-bound --objective tardiness",
    "solve jobs.csv --method milp --cds-bound",
    "solve jobs.csv --method branch-and-cut",
    "compare jobs.csv --methods spt,enumerate",
    "rank jobs.csv",
    "tradeoff jobs.csv --measures makespan,flowtime",
    "tradeoff jobs.csv --goals makespan,flowtime --weights 2,1 --targets 0,40",
    "tradeoff jobs.csv --frontier makespan,flowtime",
    "study study.csv --processes 1",
    "grade rule --key rule-key.xlsx",
)


def run(command):
    """The exit code, and what was printed on standard output and on standard error."""
    out, err = io.StringIO(), io.StringIO()
    # So wide that --help wraps no line, even on a console that an earlier command made.
    with (
        mock.patch.object(Console, "size", ConsoleDimensions(1000, 50)),
        redirect_stdout(out),
        redirect_stderr(err),
    ):
        code = main(command.split())
    return code, out.getvalue(), err.getvalue()


def printed(command):
    code, out, err = run(command)
    assert code == 0, f"xlflow {command}: {err}"
    return out


def arguments(function):
    facts = []
    for place, each in enumerate(inspect.signature(function).parameters.values(), start=1):
        if each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            facts.append(f"takes any {each.kind.description} argument")
            continue
        if each.kind != each.KEYWORD_ONLY:
            facts.append(f"{each.name} at position {place}")
        if each.kind != each.POSITIONAL_ONLY:
            facts.append(f"{each.name} by keyword")
        facts.append(REQUIRES + each.name if each.default is each.empty else f"{each.name}={each.default!r}")
    return facts


def python_names():
    found = {"xlflow.__all__": list(xlflow.__all__)}
    for name in xlflow.__all__:
        public = getattr(xlflow, name)
        if isinstance(public, type) and issubclass(public, Exception):
            found[name] = [f"is caught as {base.__name__}" for base in public.__mro__[:-2]]
        else:
            found[name] = arguments(public)
    return found


def attributes():
    problem = xlflow.read("jobs.csv")
    objects = {
        "Problem": problem,
        "Calendar": xlflow.Calendar("2027-01-04T08:00", "08:00-16:00", unit="hours"),
        "Schedule": xlflow.evaluate(problem),
        "Result": xlflow.solve(problem, method="spt"),
        "Progress": xlflow.Progress(1, 1, 1),
        "compare()": xlflow.compare(problem, methods=["spt"]),
        "rank()": xlflow.rank(problem),
        "tradeoff()": xlflow.tradeoff(problem, measures=["makespan", "flowtime"]),
    }
    found = {}
    for subject, instance in objects.items():
        found[subject] = [name for name in ATTRIBUTES[subject].split() if hasattr(instance, name)]
        for name in found[subject]:
            if inspect.ismethod(member := getattr(instance, name)):
                found[f"{subject}.{name}"] = ["can be called", *arguments(member)]
    return found


def choices(command):
    code, _, err = run(command)
    listed = re.search(r"Choose from: (.+?)\.(?:\s|$)", err)
    assert code == 2, f"xlflow {command} was not refused"
    assert listed, f"xlflow {command} lists no choices: {err}"
    return listed[1].split(", ")


def names():
    return {kind: choices(command) for kind, command in NAMES.items()}


def method_options():
    problems = [xlflow.read("jobs.csv", flow=flow) for flow in ("buffered", "synchronous")]

    def takes(method, option):
        for problem in problems:
            try:
                xlflow.solve(problem, method=method, iterations=1, threads=1, **{option: OPTIONS[option]})
            except xlflow.InputError:
                continue
            finally:
                Path(OPTIONS["write_model"]).unlink(missing_ok=True)
            return True
        return False

    taken = {name: [each for each in OPTIONS if takes(name, each)] for name in choices(NAMES["methods"])}
    return {method: options for method, options in taken.items() if options}


def help_rows(command):
    """For each row of the boxes of --help: whether it is required, and the words of its first column."""
    rows = re.findall(r"^[│|] (\*?) *(\S+(?: \S+)*)", printed(f"{command} --help"), re.MULTILINE)
    return [(bool(star), re.findall(r"[\w-]+", column)) for star, column in rows]


def commands():
    rows = [words for _, words in help_rows("")]
    found = {"xlflow": [words[0] for words in rows]}
    for command in (name for name in found["xlflow"] if not name.startswith("-")):
        facts, place = [], 0
        for required, (name, *others) in help_rows(command):
            if name.startswith("-"):
                facts += [name, *(f"{other} is {name}" for other in others if re.fullmatch(r"-\w", other))]
            else:
                place += 1
                facts.append(f"{name} at position {place}")
            facts += [REQUIRES + name] * required
        found[f"xlflow {command}"] = facts
    return found


def key_paths(value, path=""):
    """Such as `changes.moved[].job`."""
    if isinstance(value, dict):
        for key, inner in value.items():
            yield (longer := f"{path}.{key}".removeprefix("."))
            yield from key_paths(inner, longer)
    elif isinstance(value, list):
        for inner in value:
            yield from key_paths(inner, f"{path}[]")


def json_keys():
    printed("evaluate jobs.csv --sequence C,B,A --output plan.xlsx")
    shutil.copytree(EXERCISES / "rule", "rule")
    shutil.copy(EXERCISES / "rule-key.xlsx", ".")
    return {each: sorted(set(key_paths(json.loads(printed(f"{each} --json"))))) for each in JSON_COMMANDS}


def csv_columns():
    found = {}
    for subject, flags in (("plain", ""), ("with a calendar", CALENDAR)):
        printed(f"evaluate jobs.csv --csv operations.csv --overwrite {flags}")
        headings = Path("operations.csv").read_text("utf-8-sig").splitlines()[0].split(",")
        found[subject] = [f"{name} at position {place}" for place, name in enumerate(headings, start=1)]
    return found


def vba_procedures(module):
    """The public procedures of a module of the add-in, as it is built."""
    printed("install --to built")
    with ExcelFile(Path("built", "xlflow.xlam")) as addin:
        source = re.sub(r" _\r?\n", " ", addin.get_module(module))
    found = {}
    for kind, name, listed in re.findall(r"^Public (Sub|Function) (\w+)\((.*)\)", source, re.MULTILINE):
        found[name] = [f"is a {kind}"]
        for place, text in enumerate(filter(None, listed.split(",")), start=1):
            declared = " ".join(word for word in text.split() if word not in ("Optional", "ByVal"))
            found[name].append(f"{declared} at position {place}")
            found[name] += [REQUIRES + declared] * ("Optional" not in text)
    return found


def macros():
    return vba_procedures("Macros")


def worksheet_functions():
    return {name: facts for name, facts in vba_procedures("Functions").items() if "is a Function" in facts}


PARTS = {
    part.__name__: part
    for part in (
        python_names,
        attributes,
        names,
        method_options,
        commands,
        json_keys,
        csv_columns,
        macros,
        worksheet_functions,
    )
}


def collect(part):
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        for name, text in FILES.items():
            Path(name).write_text(text)
        return PARTS[part]()


def losses(released, present):
    """What a user of the released part would miss in the present one."""
    lost = [f"{subject} is gone" for subject in released if subject not in present]
    for subject in (each for each in released if each in present):
        then, now = released[subject], present[subject]
        lost += [f"{subject} lost: {f}" for f in then if f not in now and not f.startswith(REQUIRES)]
        lost += [f"{subject} now {f}" for f in now if f not in then and f.startswith(REQUIRES)]
    return lost


if __name__ == "__main__":
    surface = json.dumps({part: collect(part) for part in PARTS}, indent=1, ensure_ascii=False)
    with Path(sys.argv[1]).open("x", encoding="utf-8") as record:  # a record is never written again
        print(surface, file=record)
