"""Work on another thread, which touches nothing of Blender's."""

import threading
from collections.abc import Callable
from typing import Generic, TypeVar

Progress = Callable[[str, float], None]
Result = TypeVar("Result")


class StoppedError(Exception):
    """The user has cancelled."""


class Task(threading.Thread, Generic[Result]):
    """Runs `work`, which is given a function to report to. When it has ended there is a `result` or an `error`."""

    def __init__(self, work: Callable[[Progress], Result]) -> None:
        super().__init__(name="engrain", daemon=True)
        self._work = work
        self._is_stopped = False
        self.stage, self.fraction = "starting", 0.0
        self.result: Result | None = None
        self.error: Exception | None = None

    def run(self) -> None:
        try:
            self.result = self._work(self._report)
            self._report("done", 1)
        except Exception as error:  # noqa: BLE001 - Blender's own thread deals with it.
            self.error = error

    def stop(self) -> None:
        """Asks the work to end at its next step."""
        self._is_stopped = True

    def _report(self, stage: str, fraction: float) -> None:
        if self._is_stopped:
            raise StoppedError
        self.stage, self.fraction = stage, fraction
