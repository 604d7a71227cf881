import io
import pickle
import subprocess
import sys

import pytest
import stored

import lazyseries as ls
from lazyseries.transseries import Transseries

x = ls.Series.variable()


class PublicOnly(pickle.Unpickler):
    def find_class(self, module, name):
        if module.startswith("lazyseries"):
            assert module == "lazyseries"
            assert name.split(".")[0] in ls.__all__
            assert "._" not in name
        return super().find_class(module, name)


def same(found, expected):
    return type(found) is type(expected) and repr(found) == repr(expected)


@pytest.mark.parametrize(("name", "value"), stored.values().items())
def test_a_round_trip_uses_public_names_alone(name, value):
    assert same(PublicOnly(io.BytesIO(pickle.dumps(value))).load(), value)


def test_what_each_release_stored_still_opens():
    files, expected = list(stored.FOLDER.glob("*.pickle")), stored.values()
    assert stored.FOLDER / f"{ls.__version__}.pickle" in files
    for file in files:
        for name, value in pickle.loads(file.read_bytes()).items():
            assert same(value, expected[name]), (file.name, name)


@pytest.mark.parametrize(
    "value",
    [ls.Series.from_function(abs) + 1, ls.Series(iter([1])), ls.fix(lambda s: 1 + x * s)]
    + [ls.Stream([1]), ls.Partial.variable(), Transseries.variable()],
    ids=lambda value: type(value).__name__,
)
def test_the_rest_say_why_they_cannot(value):
    with pytest.raises(TypeError, match="cannot be pickled. Pickle"):
        pickle.dumps(value)


@pytest.mark.parametrize("f", ["1/x", "log(0*x)", "1/(x*sin(1/x))", "1/2x", "9^9^9^9"])
def test_errors_survive(f):
    with pytest.raises(ls.LazySeriesError) as caught:
        ls.limit(f)
    assert same(pickle.loads(pickle.dumps(caught.value)), caught.value)


@pytest.mark.parametrize(
    ("module", "value"),
    [
        ("constants.constant", ls.Constant),
        ("constants.parameters", ls.Parameter),
        ("expansion.expansion", ls.Expansion),
        ("expansion.terms", ls.Term),
        ("functions.function", ls.Function),
        ("ground.num", ls.Num),
        ("ground.stream", ls.Stream),
        ("poles.partial", ls.Partial),
        ("power_numbers.logs", ls.LogNumber),
        ("power_numbers.numbers", ls.PowerNumber),
        ("running.cases", ls.Cases),
        ("series.residues", ls.Zmod),
        ("series.series", ls.Series),
        ("transforms.automata", ls.Automaton),
        ("transforms.dual", ls.Dual),
        ("transforms.matrix", ls.Matrix),
        ("transseries.transseries", Transseries),
    ],
)
def test_a_class_that_was_stored_by_its_old_path_loads_in_a_new_process(module, value):
    data = f"clazyseries.{module}\n{value.__name__}\n.".encode()
    program = "import pickle, sys; print(pickle.loads(sys.stdin.buffer.read()))"
    result = subprocess.run(
        [sys.executable, "-c", program], input=data, capture_output=True, check=True
    )
    assert result.stdout.decode().strip() == str(value)
