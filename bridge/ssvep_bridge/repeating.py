"""Slow searches and connections, kept off the thread that relays samples."""

from collections.abc import Callable
from threading import Event, Thread


class Repeating:
    """Calls `attempt` on a thread of its own, until it returns true or `stop` is called."""

    def __init__(self, attempt: Callable[[], bool], pause: float) -> None:
        self._stopped = Event()
        self._thread = Thread(target=self._run, args=(attempt, pause), daemon=True)
        self._thread.start()

    @property
    def running(self) -> bool:
        return self._thread.is_alive()

    def stop(self) -> None:
        """Waits for an attempt under way, which a native library may not survive the exit in."""
        self._stopped.set()
        self._thread.join()

    def _run(self, attempt: Callable[[], bool], pause: float) -> None:
        while not attempt() and not self._stopped.wait(pause):
            pass
