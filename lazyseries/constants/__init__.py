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
    has_parameters,
    in_this_case,
    is_nil,
    meant,
    pi,
    value_of,
)
from .parameters import Parameter

__all__ = [
    "CONSTANTS",
    "Constant",
    "E",
    "EulerGamma",
    "Exact",
    "I",
    "Parameter",
    "as_exact",
    "exact",
    "exact_if_float",
    "form_of",
    "has_parameters",
    "in_this_case",
    "is_nil",
    "meant",
    "pi",
    "value_of",
]
