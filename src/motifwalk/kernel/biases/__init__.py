"""The weights that a walk runs under. A new one is a file here and a line in BIASES."""

from motifwalk.kernel.biases.bias import Bias
from motifwalk.kernel.biases.linear import Linear
from motifwalk.kernel.biases.moving_window import MovingWindow
from motifwalk.kernel.biases.node_window import NodeWindow
from motifwalk.kernel.biases.table import Table

# Stages build the bias that they need. This list is how the exactness tests find them all.
BIASES: list[type[Bias]] = [
    Table,
    Linear,
    MovingWindow,
    NodeWindow,
]
