import gc
import os
import signal

from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")

# The Open XML validator brings lxml, which openpyxl would prefer. Most of our users do not have it.
os.environ.setdefault("OPENPYXL_LXML", "False")

# A shell's background job ignores Ctrl-C, and the tests that press it would wait for ever.
signal.signal(signal.SIGINT, signal.default_int_handler)

# As the command line does. Compiling and loading workbooks make millions of objects and little garbage.
gc.set_threshold(200_000)
