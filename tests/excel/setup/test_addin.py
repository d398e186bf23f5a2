"""What can be checked of the built add-in without running it."""

import re
import zipfile
from collections import Counter
from xml.etree import ElementTree

import pytest
from pyopenvba import ExcelFile
from pyopenvba.cfb import CFB
from pyopenvba.interpreter import parse_module
from pyvbaanalysis import ConditionalCompilationEnvironment, analyze_workbook, line_col

from tests.excel import ribbons
from tests.excel.basic import MAC, WINDOWS, for_platform
from xlflow.excel.setup.addin import RIBBON_PART

platforms = pytest.mark.parametrize("constants", [WINDOWS, MAC], ids=["Windows", "Mac"])


@pytest.fixture(scope="module")
def modules(addin):
    with ExcelFile(addin) as file:
        return file.vba_modules()


@pytest.fixture(scope="module")
def ribbon(addin):
    with zipfile.ZipFile(addin) as file:
        return file.read(RIBBON_PART)


def test_the_project_is_sound_and_keeps_its_workbook_module(addin, modules):
    with ExcelFile(addin) as file:
        assert file.validate() == []
    assert {"Bridge", "xlwings"} <= set(modules)
    assert "Dictionary" not in modules
    assert "conda" not in modules["xlwings"].lower()
    assert "00020819-0000-0000-C000-000000000046" in modules["ThisWorkbook"]
    assert "Workbook_BeforeClose" in modules["ThisWorkbook"]
    assert "BSD 3-clause" in modules["xlwings"]


def test_the_project_has_our_name_and_no_stray_blank_line(addin):
    with ExcelFile(addin) as file:
        assert file.vba_project().name == "xlflow"
        text = CFB.from_bytes(file.vba_project_bytes()).get_stream("PROJECT").decode()
    assert 'Name="xlflow"' in text
    assert re.findall(r"\r\n\r\n(.?)", text) == ["[", "["]


def test_a_mac_compiles_nothing_that_only_windows_has(modules):
    assert "MacroOptions Macro" in for_platform(modules["Formulas"], WINDOWS)
    assert "MacroOptions Macro" not in for_platform(modules["Formulas"], MAC)


def test_no_procedure_is_called_by_its_name_which_protected_view_forbids(modules):
    assert [name for name, text in modules.items() if re.search(r"(?m)^[^'\n]*Application\.Run", text)] == []


def test_the_functions_are_described_again_when_a_workbook_shows(modules):
    assert re.search(r"(?s)host_WorkbookActivate((?!End Sub).)*DescribeFunctions", modules["ThisWorkbook"])


def test_the_source_is_what_excels_editor_accepts(modules):
    for name, source in modules.items():
        assert source.isascii(), name
        assert not re.search(r"(?<!\r)\n", source), name
        assert max(map(len, source.splitlines())) < 1024, name


@platforms
def test_every_module_parses(modules, constants):
    for name, source in modules.items():
        source = for_platform(source, constants).replace("WithEvents ", "")  # unknown to this parser
        assert parse_module(source, name=name).name == name


@platforms
@pytest.mark.slow
def test_static_analysis_finds_no_errors(addin, modules, constants):
    found = analyze_workbook(addin, conditional_compilation=ConditionalCompilationEnvironment(constants))
    assert set(found) == set(modules)
    errors = [
        f"{name}:{line_col(modules[name], each.span.start)[0]} {each.message}"
        for name, diagnostics in found.items()
        for each in diagnostics
        if each.severity.value == "error"
    ]
    assert errors == []


@platforms
def test_no_public_name_is_ambiguous(modules, constants):
    standard = [source for source in modules.values() if "VB_Base" not in source]
    source = for_platform("\n".join(standard), constants)
    names = [*modules, *re.findall(r"(?m)^(?:Public )?(?:Sub|Function) (\w+)", source)]
    assert [name for name, count in Counter(map(str.lower, names)).items() if count > 1] == []


def test_every_ribbon_callback_exists_with_the_right_signature(ribbon, modules):
    assert list(ribbons.callbacks(ribbon))
    assert list(ribbons.faults(ribbon, modules)) == []


def test_no_two_ribbon_controls_share_an_id(ribbon):
    ids = [each.get("id") for each in ElementTree.fromstring(ribbon).iter() if each.get("id")]
    assert len(ids) == len(set(ids))


@pytest.mark.parametrize(
    ("control", "procedure"),
    [
        ('<button onAction="Ribbon.Go"/>', "Public Sub Gone(control As IRibbonControl)"),
        ('<button onAction="Ribbon.Go"/>', "Private Sub Go(control As IRibbonControl)"),
        ('<dropDown onAction="Go"/>', "Public Sub Go(control As IRibbonControl)"),
        ('<editBox getText="Go"/>', "Public Sub Go(control As IRibbonControl, ByVal text)"),
    ],
)
def test_a_wrong_callback_would_be_noticed(control, procedure):
    assert len(list(ribbons.faults(control, {"Ribbon": procedure}))) == 1
