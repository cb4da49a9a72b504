"""The time limit of a design, and its progress."""

import math
import sys
import time

from nlfea.errors import InputError
from nlfea.us_units.choice import current_units

DEFAULT_TIME_LIMIT = 600.0
# In seconds: a step that goes on is told again after so long.
_REMINDER = 15.0


class OutOfTime(Exception):
    pass


class Clock:
    def __init__(self, limit: float = math.inf, is_shown: bool = False) -> None:
        if not limit > 0:
            raise InputError(f"time_limit: {limit:g} cannot be used. Give it in seconds, as in 600.")
        self.limit, self._is_shown = limit, is_shown
        self._started = self._told = time.perf_counter()
        self._step = ""

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    @property
    def left(self) -> float:
        return self.limit - self.seconds

    def tell(self, step: str) -> None:
        self._step, self._told = step, time.perf_counter()
        if self._is_shown:
            print(f"[{self.seconds:3.0f} s] {current_units().text(step)}", file=sys.stderr, flush=True)

    def tick(self) -> None:
        """To call between pieces of work."""
        if self.left <= 0:
            raise OutOfTime(f"the time limit of {self.limit:g} s ran out")
        if time.perf_counter() - self._told > _REMINDER:
            self.tell(self._step.removesuffix(" (still working)") + " (still working)")
