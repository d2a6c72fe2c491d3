import inspect
from dataclasses import field

from avobench.geodata.settings import Count, Interval, Positive, settings


@settings
class Base:
    """A base.

    Parameters
    ----------
    top, base : float
        The limits.

        In m.
    count : int
        How many.
    """

    top: Positive = 1.0
    base: Positive = 2.0
    count: Count = 3


def test_the_signature_is_plain_before_and_after_first_use():
    Base()

    @settings
    class Child(Base):
        band: Interval
        names: list[str] = field(default_factory=list)

    expected = (
        "(*, top: float = 1.0, base: float = 2.0, count: int = 3, band: tuple[float, float], "
        "names: list[str] = <factory>) -> None"
    )
    assert str(inspect.signature(Child)) == expected
    Child(band=(1, 2))
    assert str(inspect.signature(Child)) == expected


def test_own_parameters_come_first_and_replace_inherited_ones():
    @settings
    class Child(Base):
        """A child.

        Parameters
        ----------
        top : float
            Its own.

        Notes
        -----
        None.
        """

    assert Child.__doc__ == (
        "A child.\n\nParameters\n----------\ntop : float\n    Its own.\n"
        "base : float\n    The limits.\n\n    In m.\ncount : int\n    How many.\n\nNotes\n-----\nNone."
    )


def test_a_class_without_parameters_gets_them_once_before_its_examples():
    @settings
    class Child(Base):
        """A child."""

    @settings
    class Grandchild(Child):
        """A grandchild.

        Examples
        --------
        None.
        """

    section = inspect.getdoc(Base).removeprefix("A base.")
    assert Child.__doc__ == f"A child.{section}"
    assert Grandchild.__doc__ == f"A grandchild.{section}\n\nExamples\n--------\nNone."
