"""Hypothesis is seeded and quick. `pytest --hypothesis-profile=hunt` searches long and afresh."""

import pytest
from hypothesis import HealthCheck, Phase, settings

from lazyseries.symbolic.functions.table import USERS

common = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", max_examples=40, derandomize=True, **common)
settings.register_profile("hunt", max_examples=2000, **common)
# For the mutants, where any failure will do and shrinking it would take most of the time.
settings.register_profile("blunt", settings.get_profile("quick"), phases=[Phase.generate])
settings.load_profile("quick")


@pytest.fixture(autouse=True)
def _forget_the_functions_that_a_test_defines():
    before = dict(USERS)
    yield
    USERS.clear()
    USERS.update(before)
