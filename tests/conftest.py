"""Hypothesis is seeded and quick. `pytest --hypothesis-profile=hunt` searches long and afresh."""

from hypothesis import HealthCheck, settings

common = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", max_examples=40, derandomize=True, **common)
settings.register_profile("hunt", max_examples=2000, **common)
settings.load_profile("quick")
