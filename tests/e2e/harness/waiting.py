import time
from collections.abc import Callable

WAIT_LIMIT_SECONDS = 60.0
POLL_SECONDS = 0.05


def wait_until(
    condition: Callable[[], object], what: str, seconds: float = WAIT_LIMIT_SECONDS
) -> None:
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited {seconds:g} s for {what}")
        time.sleep(POLL_SECONDS)
