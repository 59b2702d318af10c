"""How the count responds to a new route's field. Each trial is made once, on any rank."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

import numpy as np

from motifwalk.kernel.walk import Kernel
from motifwalk.model.settings import Settings
from motifwalk.sampling.runtime.stage import Share, Task
from motifwalk.sampling.runtime.streams import FIELDS, stream_for
from motifwalk.sampling.sweeps import pilot
from motifwalk.sampling.sweeps.blocks import CANDIDATES
from motifwalk.sampling.sweeps.routes import Route
from motifwalk.support.arrays import Floats, Integers


class Responses:
    def __init__(self, kernel: Kernel, settings: Settings, share: Share | None = None) -> None:
        self.kernel, self.settings, self.share = kernel, settings, share
        self._known: dict[int, tuple[Floats, Integers]] = {}
        self._wanted: dict[int, Task] | None = None

    def of(self, null: pilot.Null, route: Route, goal: float) -> tuple[Floats, Integers]:
        """See `pilot.response`."""
        number = route.station * len(CANDIDATES) + route.candidate
        if number not in self._known:
            sign = int(np.sign(CANDIDATES[route.candidate][2]))
            stream = stream_for(self.settings, FIELDS, number)
            trial = partial(pilot.response, null, stream, route, sign, goal)
            if self._wanted is not None:
                self._wanted[number] = trial
                return np.array([float(sign)]), np.array([round(goal)])
            self._known[number] = trial(self.kernel)
        return self._known[number]

    @contextmanager
    def foreseeing(self) -> Iterator[None]:
        """Within it every new field seems to reach its goal. All ranks then share those trials."""
        assert self.share is not None
        self._wanted = {}
        yield
        wanted, self._wanted = self._wanted, None
        self._known.update(zip(wanted, self.share(list(wanted.values())), strict=True))
