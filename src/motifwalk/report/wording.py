"""Numbers as text."""

import math

from motifwalk.network.value import Network

UNKNOWN = "–"
SOURCES = {
    "refined": "from the motif's converged density",
    "plain": "from plain uniform samples",
    "bound": "no plain sample was as extreme, so p is below this with 95% confidence; z is plain",
    "bracket": "p lies in this range, by sweeps that have not converged; z is plain",
    "unknown": "neither plain samples nor a density can be trusted yet",
}


def plain(value: float, digits: int = 3) -> str:
    if math.isnan(value):
        return UNKNOWN
    text = f"{value:.0f}" if 10**digits <= abs(value) < 1e7 else f"{value + 0.0:.{digits}g}"
    return text.replace("-", "−").replace("inf", "∞")


def with_error(value: float, error: float) -> str:
    """The error to two digits, and the value to the same place."""
    if not math.isfinite(value):
        return plain(value)
    if not math.isfinite(error):
        return f"{plain(value)} ± ?"
    if error <= 1e-9 * max(abs(value), 1e-3):
        return plain(0.0 if abs(value) < 1e-12 else value, 4)
    places = max(1 - math.floor(math.log10(error)), 0)
    if places > 7:
        return f"{plain(value, 4)} ± {plain(error, 2)}"
    return f"{value:z.{places}f} ± {error:.{places}f}".replace("-", "−")


def interval(low: float, high: float) -> str:
    """Rounded outwards, so that it stays true."""
    scale = 100 if high > -100 else 1
    most = f"{math.ceil(high * scale) / scale:z.{2 * (scale > 1)}f}" if high > -math.inf else "-∞"
    if low == -math.inf:
        return f"< {most}".replace("-", "−")
    return f"{math.floor(low * scale) / scale:.{2 * (scale > 1)}f} to {most}".replace("-", "−")


def kept_in_words(network: Network, null: str) -> str:
    """What every random network has in common with this one."""
    kept = ["degrees", *["mutual pairs"] * (network.directed and null == "mutual")]
    kept += ["two sides"] * network.bipartite
    return listed(kept + ["numbers of edges between groups"] * (network.groups is not None))


def listed(names: list[str], most: int = 13) -> str:
    if len(names) > most:
        names = [*names[: most - 3], f"{len(names) - most + 3} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def sentence(text: str) -> str:
    return f"{text[0].upper()}{text[1:]}."
