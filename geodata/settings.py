"""Frozen dataclasses of settings that check their values when they are made."""

import re
from dataclasses import MISSING, field, fields
from inspect import Parameter, Signature, cleandoc
from itertools import pairwise
from typing import Annotated, TypeVar, cast, dataclass_transform, get_type_hints

from pydantic import AfterValidator, BeforeValidator, ConfigDict, Field
from pydantic.dataclasses import dataclass

T = TypeVar("T")


def _refuse_bool(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("should be a number")
    return value


def _rising(values: tuple[float, ...]) -> tuple[float, ...]:
    if any(low >= high for low, high in pairwise(values)):
        raise ValueError("should rise from first to last")
    return values


def _listed(value: object) -> object:
    value = getattr(value, "tolist", lambda: value)()
    return list(value) if isinstance(value, list | tuple | range) else [value]


Number = Annotated[float, Field(allow_inf_nan=False), BeforeValidator(_refuse_bool)]
Positive = Annotated[Number, Field(gt=0)]
NotNegative = Annotated[Number, Field(ge=0)]
Whole = Annotated[int, Field(ge=0), BeforeValidator(_refuse_bool)]
Count = Annotated[Whole, Field(ge=1)]
Share = Annotated[Number, Field(ge=0, le=1)]
Snr = Annotated[float, Field(gt=0), BeforeValidator(_refuse_bool)]
Angle = Annotated[Number, Field(ge=0, lt=90)]
Interval = Annotated[tuple[NotNegative, NotNegative], AfterValidator(_rising)]
Several = Annotated[tuple[T, ...], BeforeValidator(_listed)]
Rising = Annotated[Several[T], Field(min_length=1), AfterValidator(_rising)]

_CONFIG = ConfigDict(extra="forbid", coerce_numbers_to_str=True, defer_build=True)
_PARAMETERS = re.compile(r"^(?:Other )?Parameters\n-+\n(.*?)\s*(?=^\w[\w ]*\n-+\n|\Z)", re.M | re.S)


@dataclass_transform(frozen_default=True, kw_only_default=True, field_specifiers=(field,))
def settings(cls: type[T]) -> type[T]:
    """Make a class a frozen, keyword-only dataclass that converts and checks its fields.

    Its signature shows plain types, and its docstring gains the `Parameters` that its bases describe.
    """
    made = dataclass(cls, frozen=True, kw_only=True, config=_CONFIG)
    types = get_type_hints(made)
    keywords = [
        Parameter(one.name, Parameter.KEYWORD_ONLY, default=default, annotation=types[one.name])
        for one in fields(made)
        for default in [one.default if one.default_factory is MISSING else _Factory()]
    ]
    keywords = [one.replace(default=one.empty) if one.default is MISSING else one for one in keywords]
    # On first use pydantic overwrites the class's signature with one that it derives from __init__'s.
    vars(made.__init__)["__signature__"] = Signature(
        [Parameter("self", Parameter.POSITIONAL_ONLY), *keywords]
    )
    type.__setattr__(made, "__signature__", Signature(keywords, return_annotation=None))
    made.__doc__ = made.__doc__ and _with_inherited_parameters(made)
    return cast(type[T], made)


class _Factory:
    def __repr__(self) -> str:
        return "<factory>"


def _with_inherited_parameters(cls: type) -> str:
    """Return a class's docstring, with its bases' entries for the parameters that it does not describe."""
    described, inherited = set(), ""
    for owner in cls.__mro__:
        section = "\n".join(_PARAMETERS.findall(cleandoc(owner.__doc__ or "")))
        for heading, rest in re.findall(r"^(\w+(?:, \w+)*)(.*(?:\n+ .*)*)", section, re.M):
            names = [name for name in heading.split(", ") if name not in described]
            described.update(names)
            if names and owner is not cls:
                inherited += f"\n{', '.join(names)}{rest}"
    text = cleandoc(cls.__doc__ or "")
    if own := _PARAMETERS.search(text):
        return text[: own.end(1)] + inherited + text[own.end(1) :]
    section = inherited and f"\n\nParameters\n----------{inherited}"
    return re.sub(r"(?=\n\n\w[\w ]*\n-+\n)|\Z", lambda _: section, text, count=1)
