"""The null models. A new one is a file here, a line in NULL_MODELS, and a name in the settings."""

from motifwalk.kernel.nulls.degrees import Degrees
from motifwalk.kernel.nulls.mutual import Mutual
from motifwalk.kernel.nulls.null_model import NullModel
from motifwalk.network.value import Network

NULL_MODELS: list[type[NullModel]] = [
    Degrees,
    Mutual,
]


def null_model_of(name: str, network: Network) -> NullModel:
    """The last listed model of this name that suits the network, or else the degrees alone."""
    suited = [model for model in NULL_MODELS if model.name == name and model.suits(network)]
    return (suited[-1] if suited else Degrees).of(network)
