"""A seeded sample of the cases in `combinations`, so that a new function is tested at once."""

from itertools import product

import pytest
from combinations import ACCEPTED, CALLS, KINDS, ORACLES, TRANSFORMS, Case, sample, verdict


@pytest.mark.parametrize("call", CALLS)
def test_a_function_at_its_special_points(call):
    verdicts = {case: verdict(case) for case in sample(call, 10)}
    assert {case: said for case, said in verdicts.items() if said not in ACCEPTED} == {}
    assert "agrees" in verdicts.values()


@pytest.mark.parametrize(("name", "kind"), list(product(TRANSFORMS, [*KINDS, *ORACLES])))
def test_a_transform_passes_a_removable_singularity_at_each_kind_of_point(name, kind):
    case = Case("1/(2 - x)", "3/8", "over its zero", (name,), 1, kind)
    is_beyond_reach = kind == "own matrix" or (name == "pos" and kind in ORACLES)
    is_at_a_node = (name, kind) == ("own secant", "mpmath")
    assert verdict(case) in (ACCEPTED if is_beyond_reach or is_at_a_node else ["agrees"])


@pytest.mark.parametrize("names", list(product(TRANSFORMS, repeat=2)), ids=" of ".join)
def test_two_transforms_compose_on_exact_points_floats_and_arrays(names):
    for kind in ("float", "array") if "pos" in names else ("plain matrix", "float", "array"):
        assert verdict(Case("1/(2 - x)", "3/8", "over its zero", names, 1, kind)) == "agrees"
