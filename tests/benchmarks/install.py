"""How long `xlflow install` compiles, from an empty cache.

python -m tests.benchmarks.install [--quick]

With --quick it ends when the examples are ready.
"""

import os
import resource
import subprocess
import sys
import tempfile
import time

from xlflow.methods.core.run import all_cores

MILESTONES = {
    "ready to solve": "the workshop and the print shop are ready",
    "All is compiled": "all is compiled",
}


def main(quick):
    code = f"from xlflow.cli.install import compile_kernels; compile_kernels(quick={quick})"
    with tempfile.TemporaryDirectory() as folder:
        began, settings = time.perf_counter(), os.environ | {"XLFLOW_CACHE_DIR": folder}
        with subprocess.Popen(
            [sys.executable, "-uc", code], env=settings, stdout=subprocess.PIPE, text=True
        ) as run:
            for line in run.stdout:
                for milestone in (name for words, name in MILESTONES.items() if words in line):
                    print(f"{time.perf_counter() - began:5.0f} s  {milestone}", flush=True)
    print(f"{resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime:5.0f} s  of CPU, on {all_cores()} cores")
    return run.returncode


if __name__ == "__main__":
    sys.exit(main("--quick" in sys.argv))
