"""Hypothesis is seeded and quick. `pytest --hypothesis-profile=hunt` searches long and afresh."""

from hypothesis import HealthCheck, Phase, settings

common = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", max_examples=40, derandomize=True, **common)
settings.register_profile("hunt", max_examples=2000, **common)
# For the mutants, where any failure will do and shrinking it would take most of the time.
settings.register_profile("blunt", settings.get_profile("quick"), phases=[Phase.generate])
settings.load_profile("quick")
