"""Numbers as text."""

import math

UNKNOWN = "–"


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


def listed(names: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def sentence(text: str) -> str:
    return f"{text[0].upper()}{text[1:]}."
