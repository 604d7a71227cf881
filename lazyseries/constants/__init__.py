"""Exact constants."""

from .constant import (
    Constant,
    E,
    EulerGamma,
    Exact,
    I,
    exact,
    exact_if_float,
    form_of,
    pi,
    value_of,
)

__all__ = [
    "Constant",
    "E",
    "EulerGamma",
    "Exact",
    "I",
    "exact",
    "exact_if_float",
    "form_of",
    "pi",
    "value_of",
]
