"""The null models. A new one is a file here, a line in NULL_MODELS, and a name in the settings."""

from motifwalk.kernel.nulls.bipartite import Bipartite
from motifwalk.kernel.nulls.degrees import Degrees
from motifwalk.kernel.nulls.groups import Groups
from motifwalk.kernel.nulls.mutual import Mutual
from motifwalk.kernel.nulls.null_model import NullModel
from motifwalk.network.value import Network

NULL_MODELS: list[type[NullModel]] = [
    Degrees,
    Mutual,
    Groups,
    Bipartite,
]


def null_model_of(name: str, network: Network) -> NullModel:
    """The last listed model of this name that suits the network, or else of the plain null's."""
    suited = [model for model in NULL_MODELS if model.suits(network)]
    named = [model for model in suited if model.name == name]
    return (named or [model for model in suited if model.name == Degrees.name])[-1].of(network)
