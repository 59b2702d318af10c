"""Users' text, made safe to show."""


def printable(text: str) -> str:
    """Control characters are shown, so that none can hide or reorder part of the text."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)
