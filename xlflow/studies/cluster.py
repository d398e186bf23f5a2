"""Workers on a Dask cluster."""

import logging
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

from xlflow.shop.core.errors import InputError
from xlflow.shop.core.wording import quoted

SECONDS_TO_CONNECT = 10


@contextmanager
def cluster(address: str) -> Iterator[Executor]:
    """An executor on the Dask scheduler at this address.

    The scheduler gives the task of a worker that dies to another. Leaving drops the tasks that wait.
    """
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            'A cluster needs the extra xlflow[cluster]. In xlflow\'s folder, run: pip install ".[cluster]"'
        ) from None
    for name in ("distributed", "tornado"):  # they log, with tracebacks, what we put in words
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        client = Client(address, timeout=SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {quoted(address)}. Start one with `dask scheduler`, "
            "and give the address that it prints, such as tcp://HOST:8786."
        ) from error
    with client:
        yield client.get_executor(pure=False)
