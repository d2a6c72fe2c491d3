"""The errors that a user is meant to read."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """A file or setting is wrong. The message names it, the cause and the remedy."""


class InputWarning(UserWarning):
    """An input is unusual but may be meant. The message names it, the likely slip and the remedy."""


class UnsuitableError(Exception):
    """A backend does not fit a survey. It is skipped, with this message as the reason."""


def suggest(word: str, valid: Iterable[str]) -> str:
    """Return a sentence that offers the valid words nearest to a mistyped one."""
    by_lower_case = {choice.lower(): choice for choice in valid}
    nearest = get_close_matches(word.lower(), by_lower_case, n=3, cutoff=0.6)
    if nearest:
        return f"Did you mean {' or '.join(by_lower_case[match] for match in nearest)}?"
    choices = list(by_lower_case.values())
    return f"Choose from: {', '.join(choices[:30])}{', …' if len(choices) > 30 else ''}."
