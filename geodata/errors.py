"""The errors and warnings about a user's input."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """A file, setting or argument is wrong. The message names it, the cause and the remedy.

    Examples
    --------
    >>> from avobench.geodata import InputError, Wavelet
    >>> try:
    ...     Wavelet([-4, 0, 4], [0, 1, 0])
    ... except InputError as error:
    ...     print(error)
    The wavelet's time reaches 4, which looks like milliseconds. Give it in seconds.
    """


class InputWarning(UserWarning):
    """An input is unusual but may be meant. The message names it, the likely slip and the remedy.

    Python's `warnings` filters silence it, or turn it into an error.

    Examples
    --------
    >>> import warnings
    >>> from avobench.geodata import InputWarning, Wavelet
    >>> with warnings.catch_warnings(action="ignore", category=InputWarning):
    ...     delayed = Wavelet([0, 0.004, 0.008, 0.012, 0.016], [0, -0.5, 1, -0.5, 0])
    >>> delayed
    <Wavelet: 5 samples, 0 to 0.016 s, ...>
    """


class UnsuitableError(Exception):
    """A backend does not fit a survey. The runner skips it, and reports this message as the reason.

    Examples
    --------
    >>> from dataclasses import replace
    >>> from avobench.experiments import model_case
    >>> from avobench.geodata import UnsuitableError
    >>> pp_only = replace(model_case({"realisations": 1}).survey, ps=None)
    >>> try:
    ...     pp_only.require_ps()
    ... except UnsuitableError as reason:
    ...     print(reason)
    it needs PS data
    """


def suggest(word: str, valid: Iterable[str]) -> str:
    """Return a sentence that offers the valid words nearest to a mistyped one."""
    by_lower_case = {choice.lower(): choice for choice in valid}
    nearest = get_close_matches(word.lower(), by_lower_case, n=3, cutoff=0.6)
    if nearest:
        return f"Did you mean {' or '.join(by_lower_case[match] for match in nearest)}?"
    choices = list(by_lower_case.values())
    return f"Choose from: {', '.join(choices[:30])}{', …' if len(choices) > 30 else ''}."
