"""The canonical ensemble, or exponential random graph model: the weight exp(βs)."""

from typing import NamedTuple, Self

import numpy as np

from motifwalk.kernel.biases.bias import Bias
from motifwalk.network.value import Network


class _Tables(NamedTuple):
    beta: float


class Linear(Bias, _Tables):
    @classmethod
    def example(cls, network: Network, highest: int, generator: np.random.Generator) -> Self:
        return cls(generator.uniform(0.3, 0.6))

    def log_weight_of(self, network: Network, count: int) -> float:
        return self.beta * count

    def log_ratio(self, count: int, change: int) -> float:
        return self.beta * change
