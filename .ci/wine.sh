# Windows' Python under Wine, for the scripts beside this one, which source it.
# Downloads go to $XLFLOW_WINE_DIR, and are used again. Without that they go to a folder that is removed at the end.

ROOT=$(realpath "$(dirname "${BASH_SOURCE[0]}")/..")
PYTHON_VERSION=3.11
WORK=$(realpath -m "${XLFLOW_WINE_DIR:-$(mktemp -d)}")
mkdir -p "$WORK"
#: The downloads and the compiled kernels go stale with the lock file.
STAMP=$(cksum <"$ROOT/requirements.lock" | cut -d' ' -f1)
COMPILED=$WORK/compiled-$STAMP

# The person at this Windows has a space and accents in their name, and sees no window.
export USER="Zoë Müller" LANG=C.UTF-8 WINEARCH=win64 WINEDEBUG=-all WINEDLLOVERRIDES="mscoree=;mshtml=;winemenubuilder.exe=;winebus.sys=;wineusb.sys="
unset DISPLAY LC_ALL PYTHONPATH PYTHONHOME PYTHONDONTWRITEBYTECODE VIRTUAL_ENV WINEPREFIX
unset XLFLOW_CACHE_DIR XLFLOW_REQUIRE_LIBREOFFICE "${!NUMBA_@}"

tidy() {
  stop_windows
  [ -n "${XLFLOW_WINE_DIR:-}" ] || rm -rf "$WORK"
}
trap tidy EXIT

step() { echo "[${SECONDS} s] $*"; }

fail() {
  echo "$*" >&2
  exit 1
}

# Runs a command that downloads, which is allowed to fail twice.
patiently() { "$@" || { sleep 5 && "$@"; } || { sleep 20 && "$@"; }; }

install_wine() {
  command -v wine >/dev/null && command -v ld >/dev/null && return
  command -v apt-get >/dev/null && [ "$(id -u)" = 0 ] || fail "This needs Wine and binutils. Please install them."
  step "Installing Wine"
  patiently apt-get update -qq
  DEBIAN_FRONTEND=noninteractive patiently apt-get -o DPkg::Lock::Timeout=300 install -y -qq \
    --no-install-recommends wine wine64 binutils >/dev/null
}

# Gives $WORK/python for Windows, and $WORK/tools, the same version for Linux. conda-forge's build is used
# because it installs on Linux, and has Microsoft's C runtime.
fetch_python() {
  [ -d "$WORK/python" ] && return
  command -v micromamba >/dev/null ||
    fail "micromamba is missing. It fetches Python for Windows from conda-forge. Please install it and put it on the PATH."
  step "Fetching Python $PYTHON_VERSION for Windows"
  create_python "$WORK/tools" pip
  create_python "$WORK/draft" --platform win-64
  rm -rf "$WORK/draft/lib" "$WORK/draft/bin" # laid out as for Linux, and lib would clash with Lib
  find "$WORK/draft" -name '*.pdb' -delete
  mv "$WORK/draft" "$WORK/python"
}

create_python() { # FOLDER ARGUMENT...
  rm -rf "$1"
  CONDA_PKGS_DIRS=$WORK/conda patiently micromamba create -y -q -r "$WORK/conda" -c conda-forge --override-channels \
    -p "$1" "python=$PYTHON_VERSION" "${@:2}" >/dev/null
}

pip() { "$WORK/tools/bin/python" -m pip -qq --disable-pip-version-check "$@"; }
FOR_WINDOWS=(--platform win_amd64 --python-version "$PYTHON_VERSION" --only-binary :all: --no-deps)
#: What the tests need beside xlflow.
TEST_TOOLS=(pytest pytest-xdist hypothesis)

# Gives $WORK/wheels, and lists of them: xlflow.txt is what xlflow needs, and tools.txt what builds and tests it.
fetch_wheels() {
  local wanted=$WORK/wheels/$STAMP
  [ -e "$wanted" ] && return
  step "Fetching the wheels for Windows"
  patiently pip install -c "$ROOT/requirements.lock" uv
  # pip would judge the lock file's conditions for Linux, whatever --platform says.
  local resolve=("$WORK/tools/bin/uv" pip compile -q -c "$ROOT/requirements.lock" --no-annotate --no-header
    --python-platform x86_64-pc-windows-msvc --python-version "$PYTHON_VERSION")
  printf '%s\n' hatchling "${TEST_TOOLS[@]}" >"$WORK/tools.in"
  patiently "${resolve[@]}" "$ROOT/pyproject.toml" >"$WORK/xlflow.txt"
  patiently "${resolve[@]}" "$WORK/tools.in" >"$WORK/tools.txt"
  patiently pip download "${FOR_WINDOWS[@]}" -d "$WORK/wheels" -r "$WORK/xlflow.txt" -r "$WORK/tools.txt"
  touch "$wanted"
}

# Gives $WORK/blank: a Windows 10 with no Python, of which each run takes a copy.
make_blank_windows() {
  [ -d "$WORK/blank" ] && return
  step "Setting up Wine"
  export WINEPREFIX=$WORK/draft
  rm -rf "$WINEPREFIX"
  unseen wineboot -i
  unseen winecfg -v win10
  unseen reg add 'HKCU\Software\Wine\WineDbg' /v ShowCrashDialog /t REG_DWORD /d 0 /f
  unseen reg add 'HKCU\Software\Wine\Drivers' /v Graphics /d null /f
  unseen reg add 'HKCU\Software\Wine\DllOverrides' /v ucrtbase /d native,builtin /f
  stop_windows
  # Wine links Desktop and Documents to those of the real home folder.
  find "$WORK/draft/drive_c/users" -type l -delete -exec mkdir {} \;
  # Two gaps in Wine 8. Its C runtime lacks a function that numpy calls, and Rust's wheels need one more DLL.
  local system=$WORK/draft/drive_c/windows/system32
  cp --remove-destination "$WORK/python/ucrtbase.dll" "$system"
  if [ ! -e "$system/bcryptprimitives.dll" ]; then
    printf '%s\n' "LIBRARY bcryptprimitives.dll" EXPORTS "ProcessPrng = advapi32.SystemFunction036" >"$WORK/random.def"
    ld -m i386pep --shared -e 0 -o "$system/bcryptprimitives.dll" "$WORK/random.def"
  fi
  mv "$WORK/draft" "$WORK/blank"
}

prepare() {
  install_wine
  fetch_python
  fetch_wheels
  make_blank_windows
}

# Starts a fresh Windows. $DRIVE is its drive C, and $PROFILE the person's home folder.
start_windows() { # NAME
  stop_windows
  export WINEPREFIX=$WORK/$1
  DRIVE=$WINEPREFIX/drive_c PROFILE=$WINEPREFIX/drive_c/users/$USER
  rm -rf "$WINEPREFIX"
  cp -al "$WORK/blank" "$WINEPREFIX"
  cp --remove-destination "$WORK"/blank/*.reg "$WINEPREFIX"
  # Without this right, a read-only folder is read-only for root too.
  setpriv --bounding-set -dac_override wineserver -p 2>/dev/null || wineserver -p
  unseen wineboot # now, or Wine's services would inherit the first command's pipe, and keep it open
}

stop_windows() {
  [ -n "${WINEPREFIX:-}" ] || return 0
  wineserver -k 2>/dev/null || true
  wineserver -w
  unset WINEPREFIX
}

unseen() { timeout 180 wine "$@" </dev/null >/dev/null 2>&1 || fail "Wine could not run: $*"; }

# Runs a Windows command, and types $KEYS into it. Wine 8's Python needs pipes, not files, as its streams.
# A crash can wait for ever, hence the limit.
win() { { printf "${KEYS:-}" || true; } | timeout "${LIMIT:-900}" wine "$@" 2>&1 | LC_ALL=C sed -u 's/\r$//'; }

# Runs a Windows command, which must end with this exit code and say something that matches.
expect() { # CODE PATTERN COMMAND...
  local code=0
  win "${@:3}" | tee "$WORK/said.txt" || code=$?
  [ "$code" = "$1" ] || fail "${*:3} ended with $code, not $1."
  grep -aqE "$2" "$WORK/said.txt" || fail "${*:3} did not say: $2"
}

# Has numba compile for any processor with AVX2. See SHIPPED_PROCESSOR in kernel/cache.py.
compile_for_shipping() {
  grep -qw avx2 /proc/cpuinfo || fail "This needs a processor with AVX2."
  export NUMBA_CPU_NAME=x86-64-v3 NUMBA_CPU_FEATURES=+avx2
}

# The person's files, and their keys of installed apps.
snapshot() {
  (cd "$PROFILE" && find . -path ./Temp -prune -o -path ./xlflow -prune -o -path ./Downloads -prune -o -print | sort)
  win reg query 'HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall' | grep -a xlflow || true
}

# A Linux path as Windows sees it.
on_z() { echo "Z:${1//\//\\}"; }
on_c() { local inside=${1#"$DRIVE"} && echo "C:${inside//\//\\}"; }

# Copies the project's files as they are now, committed or not.
copy_project() { # FOLDER
  mkdir -p "$1"
  git -C "$ROOT" ls-files -z --cached --others --exclude-standard |
    tar -C "$ROOT" --null --ignore-failed-read -cT - | tar -xC "$1"
}

install_test_tools() { # FOLDER
  "$WORK/tools/bin/uv" pip install -q --offline --no-cache --no-index --find-links "$WORK/wheels" --target "$1" \
    --python "$WORK/tools/bin/python" --python-platform x86_64-pc-windows-msvc "${TEST_TOOLS[@]}"
}
