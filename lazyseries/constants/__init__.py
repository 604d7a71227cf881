"""Exact constants."""

from .constant import (
    CONSTANTS,
    Constant,
    E,
    EulerGamma,
    Exact,
    I,
    as_exact,
    exact,
    exact_if_float,
    form_of,
    meant,
    pi,
    value_of,
)

__all__ = [
    "CONSTANTS",
    "Constant",
    "E",
    "EulerGamma",
    "Exact",
    "I",
    "as_exact",
    "exact",
    "exact_if_float",
    "form_of",
    "meant",
    "pi",
    "value_of",
]
