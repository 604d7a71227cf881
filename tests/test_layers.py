"""The order of the packages. Imports for types, inside functions and by `load` all count."""

import ast
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

import lazyseries

ROOT = Path(lazyseries.__file__).parent
# Each imports only from itself and from those before it.
ORDER = [
    "errors", "core", "series", "transforms", "testing", "symbolic", "parsing", "asymptotics",
    "numerics", "api", "transseries", "curried", "for_sympy", "__init__", "cli", "__main__",
]  # fmt: skip
# The law kit also uses the library as its users do, by the public names.
PUBLIC = {"__init__", "transseries"}
# The interface for calls that go upward, and its implementation.
SEAM = ("core.algebra", "api.algebra")


def module_name(path):
    name = ".".join(path.relative_to(ROOT).with_suffix("").parts)
    return name.removesuffix(".__init__")


TREES = {module_name(p): ast.parse(p.read_text(encoding="utf-8")) for p in ROOT.rglob("*.py")}


def inside(dotted):
    """Return the module of the package that a dotted name is, or is defined in."""
    parts = dotted.split(".")[1:]
    while parts and ".".join(parts) not in TREES:
        parts.pop()
    return ".".join(parts) or "__init__"


def loaded_by_name(tree):
    for node in ast.walk(tree):
        is_load = isinstance(node, ast.Call) and ast.unparse(node.func).endswith("load")
        if is_load and isinstance(node.args[0], ast.Constant):
            yield node.args[0].value


def loaded_late(tree):
    yield from loaded_by_name(tree)
    for node in ast.walk(tree):
        if isinstance(node, ast.With):
            yield from (line.module for line in node.body if isinstance(line, ast.ImportFrom))


def imported(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            assert node.level == 0, "imports are absolute"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
    yield from loaded_by_name(tree)


def dependencies(module):
    ours = (name for name in imported(TREES[module]) if name.split(".")[0] == "lazyseries")
    return {inside(name) for name in ours if (module, inside(name)) != SEAM}


GRAPH = {module: dependencies(module) for module in TREES}


def package_of(module):
    return module.split(".")[0]


def reachable(module):
    found, pending = set(), [module]
    while pending:
        fresh = GRAPH[pending.pop()] - found
        found |= fresh
        pending += fresh
    return found


def test_imports_run_one_way():
    upward = [
        (module, target)
        for module, targets in GRAPH.items()
        for target in targets
        if ORDER.index(package_of(target)) > ORDER.index(package_of(module))
        and not (package_of(module) == "testing" and target in PUBLIC)
    ]
    assert upward == []


def test_no_circle_of_imports_has_more_than_eight_files():
    reach = {module: reachable(module) for module in GRAPH}
    circles = {frozenset(b for b in reach[a] if a in reach[b]) for a in GRAPH}
    assert [sorted(circle) for circle in circles if len(circle) > 8] == []


def test_only_the_interfaces_load_a_module_whose_name_is_computed():
    computing = {
        module
        for module, tree in TREES.items()
        for node in ast.walk(tree)
        if isinstance(node, ast.Call)
        and ast.unparse(node.func).split(".")[-1] in ("load", "_load")
        and not isinstance(node.args[0], ast.Constant)
    }
    assert computing == {"__init__", "core.number.foreign", "core.runtime.moved"}


def test_there_are_at_most_ten_packages():
    assert len(list(ROOT.glob("*/__init__.py"))) <= 10


def test_no_folder_has_more_than_twenty_files():
    sizes = Counter(path.parent for path in ROOT.rglob("*.py"))
    assert [folder for folder, size in sizes.items() if size > 20] == []


def test_a_class_name_means_one_thing():
    names = Counter(
        node.name.lstrip("_")
        for tree in TREES.values()
        for node in tree.body
        if isinstance(node, ast.ClassDef)
    )
    assert [name for name, count in names.items() if count > 1] == []


LOAD_WHILE_ANOTHER_THREAD_COMPUTES = """
import importlib, sys
import lazyseries
from lazyseries.core.runtime import locks

class Refusing:
    def __enter__(self):
        sys.exit(f"importing {name} takes the lock on the caches")
    def __exit__(self, *error):
        pass

locks.CACHES = Refusing()
for name in sys.argv[1:]:
    importlib.import_module(name)
"""


@pytest.mark.parametrize("group", ["by name", "bridges"])
def test_a_module_that_may_load_under_the_lock_on_the_caches_does_not_take_it(group):
    """A thread that holds that lock would wait for the import, and the import for the lock."""
    if group == "bridges":
        names = [f"lazyseries.{module}" for module in TREES if module.endswith("_bridge")]
    else:
        names = sorted({name for tree in TREES.values() for name in loaded_late(tree)})
        names += [f"lazyseries.{module}" for module in lazyseries._LOADED_ON_USE]
    command = [sys.executable, "-c", LOAD_WHILE_ANOTHER_THREAD_COMPUTES, *names]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (result.returncode, result.stderr) == (0, "")


def test_the_import_leaves_other_packages_until_they_are_needed():
    """They would take a fifth of its time."""
    program = "import sys, lazyseries; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert {"toolz", "more_itertools", "numpy", "sympy", "mpmath"}.isdisjoint(loaded)
