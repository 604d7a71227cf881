"""The list of mutants keeps up with the code. `mutants.py` runs them, which takes far longer."""

from mutants import ROOT, mutants_in


def test_each_mutant_changes_text_that_its_module_has():
    def source(mutant):
        return (ROOT / "lazyseries" / f"{mutant.module}.py").read_text(encoding="utf-8")

    assert [mutant for mutant in mutants_in() if mutant.right not in source(mutant)] == []


def test_each_mutant_names_a_file_of_tests():
    names = {mutant.tests.split()[0] for mutant in mutants_in()}
    assert [name for name in names if not (ROOT / "tests" / name).exists()] == []
