"""P-values from simulated or permuted catalogues."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..parallel import parallel_map, random_stream, spans
from ..progress import Progress

_DRAWS_PER_TASK = 25


class MonteCarlo(NamedTuple):
    """How many catalogues to draw under the null hypothesis, and from which seed."""

    draws: int
    seed: int

    def p_value(
        self,
        observed: float,
        draw: Callable[[np.random.Generator], float],
        stream: int,
        progress: Progress,
    ) -> float:
        """Return the share of statistics, the observed one among them, that reach ``observed``.

        Counting it keeps the test's level exact, and the p-value above 0 (Phipson and Smyth 2010).
        """

        def task(span: tuple[int, int]) -> int:
            rng, reached = random_stream(self.seed, stream, span[0]), 0
            for _ in range(*span):
                progress.check()
                reached += draw(rng) >= observed * (1 - 1e-12)
            return reached

        reached = sum(parallel_map(task, spans(self.draws, _DRAWS_PER_TASK), progress))
        return (1 + reached) / (1 + self.draws)
