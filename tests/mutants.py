"""One-line faults in the core, each of which some test must notice.

`python tests/mutants.py` tries them all on a copy of the project, and lists the survivors.
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple


class Mutant(NamedTuple):
    module: str
    right: str
    wrong: str
    tests: str


MUTANTS = [
    Mutant("transforms/dual", "(self._slope - quotient * rate) / bottom", "(self._slope + quotient * rate) / bottom", "fast_paths"),
    Mutant("transforms/dual", "-(inverse * self._slope * inverse)", "inverse * self._slope * inverse", "fast_paths"),
    Mutant("transforms/dual", "-(inverse * self._slope * inverse)", "-(inverse * inverse * self._slope)", "fast_paths"),
    Mutant("transforms/dual", "rule(x, y) * self._slope", "rule(x, y)", "fast_paths"),
    Mutant("transforms/dual", "value ** (exponent - 1) * self._slope", "value**exponent * self._slope", "fast_paths"),
    Mutant("transforms/dual", "self._belongs_to_a_run and not is_in_real_floats", "False", "sides"),
    Mutant("power_numbers/numbers", "_make(y, slope * b,", "_make(y, slope,", "fast_paths"),
    Mutant("power_numbers/numbers", "-inverse * self._b * inverse", "inverse * self._b * inverse", "power_numbers"),
    Mutant("power_numbers/numbers", "self._level, self._real and other._real\n        if", "self._level, self._real\n        if", "sides"),
    Mutant("series/linear", "a.top + i + b.bottom", "a.top + b.bottom", "fast_paths"),
    Mutant("series/linear", "b.top + j + a.bottom", "b.top + j", "fast_paths"),
    Mutant("series/linear", "a.bottom + b.bottom)", "max(a.bottom, b.bottom))", "fast_paths"),
    Mutant("series/linear", "2 * a.bottom)\n", "a.bottom)\n", "fast_paths"),
    Mutant("series/linear", "2 * a.bottom) if", "a.bottom) if", "fast_paths"),
    Mutant("series/linear", "a.bottom - 1, 0)", "0)", "fast_paths"),
    Mutant("series/linear", "bounds[0].bottom * self.stride", "bounds[0].bottom", "fast_paths"),
    Mutant("series/linear", ", a.bottom * b.bottom)", ", a.bottom + b.bottom)", "fast_paths"),
    Mutant("series/linear", "[a * c for a in items]", "[c * a for a in items]", "fast_paths"),
    Mutant("series/products", "a.top + b.top", "max(a.top, b.top)", "fast_paths"),
    Mutant("series/products", "a.bottom + b.bottom", "max(a.bottom, b.bottom)", "fast_paths"),
    Mutant("series/products", "Bound(bounds[0].bottom, bounds[0].top)", "bounds[0]", "fast_paths"),
    Mutant("series/products", "-(first * relaxed.coefficient(self.tail, self, k - 1))", "-(relaxed.coefficient(self.tail, self, k - 1) * first)", "fast_paths"),
    Mutant("series/products", "left.first * right.latest", "left.latest * right.first", "rings"),
    Mutant("series/analytic", "b.top + self.v", "b.top", "fast_paths"),
    Mutant("series/views", "bound.top + 1, low + bound.bottom", "bound.top, low + bound.bottom - 1", "fast_paths"),
    Mutant("series/view_rules", "else guarded_product(v, c)", "else guarded_product(c, v)", "fast_paths"),
    Mutant("series/view_rules", "_added(run, view.terms, minus)", "_added(run, view.terms, False)", "fast_paths"),
    Mutant("series/residues", "** exponent.numerator", "** 1", "rings"),
    Mutant("series/rings/modular", " and math.gcd(by, self.modulus) == 1", " and by % self.modulus", "rings"),
    Mutant("series/rings/modular", "if top > 0 else y", "if top < 0 else y", "rings"),
    Mutant("series/rings/rationals", "if exponent > 0 else", "if exponent else", "rings"),
    Mutant("series/local", "Scaled(a.on(low, 1), one)", "a.on(low, 1)", "rings"),
    Mutant("series/local", "side.matters = True", "pass", "sides"),
    Mutant("series/composition", "turn >= math.pi * view.start", "False", "series"),
    Mutant("functions/dispatch", "(-x)._log() + way * I * pi", "(-x)._log() + I * pi", "sides"),
    Mutant("functions/dispatch", "late.exp(way * I * pi", "late.exp(I * pi", "sides"),
    Mutant("functions/elementary", "cuts=(Cut(high=1),)", "cuts=(Cut(high=-1),)", "table -k acosh"),
    Mutant("functions/gamma_zeta", "Cut(high=0, continuous_from=1", "Cut(high=0, continuous_from=-1", "table -k loggamma"),
    Mutant("functions/sides", "self.not_real is not None and not self.is_complex", "self.not_real is not None", "sides"),
    Mutant("running/both_sides", "if right.side.matters and", "if False and", "sides"),
    Mutant("asymptotics/germs", "self.engine.side.matters = True", "pass", "limits"),
    Mutant("asymptotics/germs", " and len(self.basis.scales) == 1", "", "sides"),
    Mutant("expansion/remainders", 'order == 0 and self.kind != "o"', "False", "expansion"),
    Mutant("transforms/rounded", " + abs(slope) * (drift / _STEP)", "", "floats"),
    Mutant("transforms/rounded", " + abs(db) * error + abs(slope) * b_error", "", "floats"),
    Mutant("running/bounded", "self.batch.keep(self.size > _MARGIN * self.error)", "pass", "on_arrays"),
    Mutant("running/bounded", "error += other.size * self.error", "pass", "on_arrays"),
    Mutant("running/bounded", "error += abs(f(x + _MARGIN * self.error) - y) / _MARGIN", "pass", "on_arrays"),
    Mutant("running/on_arrays", ", clearance=_SECANT)", ")", "on_arrays"),
    Mutant("running/interpolation", "polynomial.error[:, None] <= allowed)", "0 <= allowed)", "on_arrays"),
    Mutant("running/removable", "kernel.check_continuous(f, points)", "pass", "front_door"),
    Mutant("running/removable", "just_inside(min(levels)) if levels else ", "", "front_door"),
    Mutant("running/truncated", "int(-e) - 1", "int(-e) - 2", "front_door"),
    Mutant("series/commuting", "return False", "return True", "front_door"),
    Mutant("transforms/slopes", "total[axis] + s if", "s if", "floats"),
    Mutant("floats/bounds", "return (a + b) / self.size(node) + 1", "return errors[0] + errors[1] + 1", "stable"),
    Mutant("floats/bounds", "return self.size(exponent) * base_error + own", "return base_error + own", "stable"),
    Mutant("floats/bounds", "_SMALLEST, self.size(node))", "-1, self.size(node))", "stable"),
    Mutant("floats/truth", "        if error <= enough:", "        if True:\n            return 0.0\n        if error:", "stable"),
    Mutant("series/shortcuts/recurrence", "*(m + 1 for m in singular)", "0", "shortcuts -k recurrence"),
    Mutant("series/shortcuts/recurrence", "equation.right + ahead + 1", "0", "shortcuts -k recurrence"),
    Mutant("series/shortcuts/recurrence", "top.gcd(common * common)", "fmpz(1)", "shortcuts -k recurrence"),
    Mutant("series/shortcuts/far", "top.degree() + 1 - self.order", "0", "shortcuts -k far"),
    Mutant("series/rings/composing", "odd * -1", "odd", "shortcuts -k composition"),
    Mutant("transforms/matrix_functions", "rounds(len(levels) + 1)", "rounds(2)", "matrix_functions"),
    Mutant("asymptotics/bounds", "max(-ends.low, ends.high)", "ends.high", "jumps"),
    Mutant("formulas/definitions", 'is_open = relations[1] == "<" and high is not INFINITY', "is_open = False", "written"),
    Mutant("formulas/conditions", '"nonpositive": "<="', '"nonpositive": "<"', "parameters"),
]  # fmt: skip


def survives(mutant, project):
    path = project / "lazyseries" / f"{mutant.module}.py"
    source = path.read_text(encoding="utf-8")
    if mutant.right not in source:
        raise SystemExit(f"{mutant.module} no longer has {mutant.right!r}")
    path.write_text(source.replace(mutant.right, mutant.wrong, 1), encoding="utf-8")
    name, *options = mutant.tests.split()
    command = [sys.executable, "-B", "-m", "pytest", "-qx", f"tests/test_{name}.py", *options]
    status = subprocess.run(
        [*command, "--hypothesis-profile=blunt"], cwd=project, capture_output=True
    )
    path.write_text(source, encoding="utf-8")
    return status.returncode != 1


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        root, copy = Path(__file__).parent.parent, Path(folder, "project")
        shutil.copytree(root, copy, ignore=shutil.ignore_patterns(".*", "__pycache__"))
        survivors = [mutant for mutant in MUTANTS if survives(mutant, copy)]
    print(*survivors, f"{len(survivors)} of {len(MUTANTS)} survive", sep="\n")
    sys.exit(bool(survivors))
