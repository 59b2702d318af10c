"""Hints for a mistyped name."""

from collections.abc import Iterable
from difflib import get_close_matches


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A hint to put after the word in a message, or nothing if no name is close."""
    names = {name.lower().lstrip("-"): name for name in known}
    typed = word.lower().lstrip("-")
    begun = [name for name in names if len(typed) > 2 and name.startswith(typed)]
    close = begun or get_close_matches(typed, names, n=1)
    return f" (did you mean {names[close[0]]}?)" if close else ""
