"""Frozen dataclasses of settings that check their values when they are made."""

from itertools import pairwise
from typing import Annotated, TypeVar, cast, dataclass_transform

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
    return value if isinstance(value, list | tuple) else [value]


Number = Annotated[float, Field(allow_inf_nan=False), BeforeValidator(_refuse_bool)]
Positive = Annotated[Number, Field(gt=0)]
NotNegative = Annotated[Number, Field(ge=0)]
Whole = Annotated[int, Field(ge=0), BeforeValidator(_refuse_bool)]
Count = Annotated[Whole, Field(ge=1)]
Snr = Annotated[float, Field(gt=0), BeforeValidator(_refuse_bool)]
Angle = Annotated[Number, Field(ge=0, lt=90)]
Interval = Annotated[tuple[NotNegative, NotNegative], AfterValidator(_rising)]
Several = Annotated[tuple[T, ...], BeforeValidator(_listed)]
Rising = Annotated[Several[T], Field(min_length=1), AfterValidator(_rising)]

_CONFIG = ConfigDict(extra="forbid", coerce_numbers_to_str=True, defer_build=True)


@dataclass_transform(frozen_default=True, kw_only_default=True)
def settings(cls: type[T]) -> type[T]:
    """Make a class a frozen, keyword-only dataclass that converts and checks its fields."""
    return cast(type[T], dataclass(cls, frozen=True, kw_only=True, config=_CONFIG))
