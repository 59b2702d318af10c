"""The argument NETWORK, and the flags that say how to read it."""

import argparse

from motifwalk.network.options import DECLARATIONS


def add_network(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "network",
        metavar="NETWORK",
        help="a table of edges or a matrix (text, Excel, NumPy, MATLAB, Matrix Market), or a "
        "GraphML, GML, GEXF, Pajek, SIF, UCINET DL or METIS file; it may be compressed",
    )
    group = command.add_argument_group("how to read the network, where the file does not say")
    for name, option in DECLARATIONS.items():
        flag = f"--{name}"
        if option.opposite:
            either = group.add_mutually_exclusive_group().add_argument
            either(flag, dest=name, action="store_const", const=True, help=option.help)
            either(f"--{option.opposite}", dest=name, action="store_const", const=False)
        elif option.choices or option.metavar:
            choices = option.choices or None
            group.add_argument(flag, choices=choices, metavar=option.metavar, help=option.help)
        else:
            group.add_argument(flag, action=argparse.BooleanOptionalAction, help=option.help)
