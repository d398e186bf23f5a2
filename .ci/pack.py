"""The steps of .ci/bundle that move files. It is run by a Python of the bundle's version, for its bytecode.

pack.py lay-out WORK BUNDLE     adds Python to the libraries, trims both, and adds the files on top
pack.py zip BUNDLE OUT LEVEL    lists the files, and zips them
"""

import json
import py_compile
import re
import shutil
import sys
import zipfile
from concurrent.futures import ProcessPoolExecutor
from importlib.metadata import distributions
from pathlib import Path

ROOT = Path(__file__).parents[1]
sys.path.insert(0, str(ROOT))

from xlflow.bundle.contents import PROGRAM, write_contents  # noqa: E402

PYTHON = f"python3{sys.version_info.minor}"
MOST_BYTES = 125_000_000
#: Explorer stops at 260 characters, and the folder to extract into takes some.
LONGEST_PATH = 130

#: From each of conda-forge's packages, the files that go beside python.exe. Windows 10 has the C runtime.
BINARIES = {
    "python": ["python.exe", "python3.dll", f"{PYTHON}.dll"],
    "vc14_runtime": ["vcruntime140.dll", "vcruntime140_1.dll", "msvcp140.dll"],
    "vcomp14": ["vcomp140.dll"],
    "bzip2": ["Library/bin/libbz2.dll"],
    "libexpat": ["Library/bin/libexpat.dll"],
    "libffi": ["Library/bin/ffi-*.dll"],
    "liblzma": ["Library/bin/liblzma.dll"],
    "libzlib": ["Library/bin/zlib.dll"],
    "openssl": ["Library/bin/libcrypto-*.dll", "Library/bin/libssl-*.dll"],
}
UNUSED_EXTENSIONS = ("_test*", "_ctypes_test*", "_tkinter*", "_sqlite3*", "_msi*", "xx*", "*.ico")
UNUSED_STANDARD = (
    *("site-packages", "__pycache__", "test", "tests", "idlelib", "tkinter", "turtle*", "ensurepip", "venv"),
    *("lib2to3", "distutils", "msilib", "sqlite3", "pydoc_data"),
)
UNUSED_IN_LIBRARIES = (
    *("bin", "adodbapi", "isapi", "pythonwin", "Pythonwin", "win32/Demos", "win32/scripts", "*.pth", "*.chm"),
    *("win32/test", "win32com/test", "win32com/demos", "win32com/HTML", "win32comext/*/demos"),
    *(
        "**/tests",
        "**/__pycache__",
        "**/*.pyi",
        "**/*.lib",
        "**/*.h",
        "**/*.c",
        "numpy/f2py",
        "numpy/_pyinstaller",
    ),
    *("numpy/random/_examples", "*.dist-info/direct_url.json", "*.dist-info/RECORD"),
    # These parts of xlwings are not open source.
    *("xlwings/pro", "xlwings/xlwingslib*"),
)
#: Kernels are compiled from these, and the cache is named after their source. The rest is only bytecode,
#: since Explorer takes its time over each file.
WITH_SOURCE = ("xlflow", "numba")
NOT_TEXT = (".py", ".pyc", ".rtf", ".docx")


def lay_out(work, bundle):
    program, libraries = bundle / PROGRAM, bundle / PROGRAM / "lib"
    write_licences(bundle / "Licences.txt", work, libraries)
    for pattern in UNUSED_IN_LIBRARIES:
        for path in list(libraries.glob(pattern)):
            remove(path)
    for pattern in (each for patterns in BINARIES.values() for each in patterns):
        (found,) = (work / "python").glob(pattern)
        shutil.copy(found, program)
    for library in [*libraries.glob("pywin32_system32/*.dll"), *libraries.glob("xlwings*.dll")]:
        library.rename(program / library.name)
    shutil.copytree(work / "python/DLLs", program / "DLLs", ignore=shutil.ignore_patterns(*UNUSED_EXTENSIONS))
    standard = program / "standard"
    shutil.copytree(work / "python/Lib", standard, ignore=shutil.ignore_patterns(*UNUSED_STANDARD))
    with ProcessPoolExecutor() as pool:
        sources = [(path, bundle) for path in program.rglob("*.py")]
        list(pool.map(to_bytecode, *zip(*sources, strict=True), chunksize=50))
    write_zip(standard, program / f"{PYTHON}.zip", 0)
    remove(standard)
    # With this file, Python ignores the registry, the environment, and any other Python's packages.
    paths = [f"{PYTHON}.zip", "DLLs", "lib", "lib\\win32", "lib\\win32\\lib"]
    write_for_windows(program / f"{PYTHON}._pth", "\n".join(paths))
    # The command line. xlflow also knows by this file that it is in the zip.
    write_for_windows(program / "xlflow.cmd", '@"%~dp0python.exe" -m xlflow %*')
    for file in (ROOT / "xlflow/bundle/front").iterdir():
        write_for_windows(bundle / file.name, file.read_text("ascii"))
    shutil.copytree(ROOT / "workbooks", bundle / "Examples", ignore=shutil.ignore_patterns("~$*", ".*"))


def to_bytecode(source, bundle):
    """Unchecked, so that no file's date matters: the add-in's Python never writes bytecode."""
    name = source.relative_to(bundle / PROGRAM)
    keeps_source = name.parts[0] == "lib" and name.parts[1] in WITH_SOURCE
    target = None if keeps_source else str(source.with_suffix(".pyc"))
    mode = py_compile.PycInvalidationMode.UNCHECKED_HASH
    # A module for another Python does not compile, and is never imported.
    if (
        py_compile.compile(str(source), target, str(name), invalidation_mode=mode, quiet=2)
        and not keeps_source
    ):
        source.unlink()


def write_licences(path, work, libraries):
    """Stops at a package without a licence, since it could not be handed on."""
    found = {}
    for name in BINARIES:
        (record,) = (work / "python/conda-meta").glob(f"{name}-[0-9]*.json")
        package = json.loads(record.read_text())
        files = (work / "conda").glob(f"**/{record.stem}/info/licenses/**/*")
        found[f"{name} {package['version']}"] = files
    for package in distributions(path=[str(libraries)]):
        if package.name != "xlflow":
            files = (each for each in package.files if re.search("(?i)licen[cs]e|copying|notice", str(each)))
            found[f"{package.name} {package.version}"] = [each.locate() for each in files]
    parts = []
    for title, files in sorted(found.items(), key=lambda item: item[0].lower()):
        readable = (each for each in sorted(files) if each.is_file() and each.suffix.lower() not in NOT_TEXT)
        texts = dict.fromkeys(each.read_text("utf-8", errors="replace") for each in readable)
        if not texts:
            sys.exit(f"{title} has no licence file.")
        parts += [f"{'=' * 100}\n{title}\n{'=' * 100}", *texts]
    write_for_windows(path, "\n\n".join(parts))


def write_for_windows(path, text):
    path.write_text(text.rstrip("\n") + "\n", "utf-8", newline="\r\n")


def remove(path):
    if path.is_dir():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)


def write_zip(folder, path, level):
    method = zipfile.ZIP_DEFLATED if level else zipfile.ZIP_STORED
    with zipfile.ZipFile(path, "w", method, compresslevel=level, strict_timestamps=False) as archive:
        for file in sorted(each for each in folder.rglob("*") if each.is_file()):
            archive.write(file, file.relative_to(folder))
        return archive.namelist()


def finish(bundle, out, level):
    write_contents(bundle)
    names = write_zip(bundle, out, level)
    longest, size = max(names, key=len), out.stat().st_size
    print(f"{out} has {len(names):,} files, and takes {size / 1e6:.1f} MB.")
    if len(longest) > LONGEST_PATH or size > MOST_BYTES:
        out.unlink()
        sys.exit(f"The limits are {MOST_BYTES / 1e6:.0f} MB, and {LONGEST_PATH} characters for {longest}.")


if __name__ == "__main__":
    if sys.argv[1] == "lay-out":
        lay_out(Path(sys.argv[2]), Path(sys.argv[3]))
    else:
        finish(Path(sys.argv[2]), Path(sys.argv[3]), int(sys.argv[4]))
