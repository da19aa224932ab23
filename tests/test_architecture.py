"""Who may import what."""

import ast
import importlib.util
import re
import subprocess
import sys

import pytest

from support.installing import ROOT

PUBLIC = (
    "crewpair",
    "crewpair.crew",
    "crewpair.crew.pieces",
    "crewpair.compare",
    "crewpair.testing",
)
SHARED = {"colgen", "compiled", "paper.weekly"}
NOT_IN_CORE = {"crewpair_plugins", "numba", "llvmlite", "ortools"}
HEAVY = {
    *("numba", "llvmlite", "ortools", "matplotlib", "jinja2", "python_calamine", "airportsdata"),
    *("dask", "distributed", "pandas", "scipy", "pytest", "chardet", "pyarrow", "narwhals"),
}


def imports(source, package=""):
    """Each (module, name) that the source imports anywhere, with `import_module` too."""
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Import(names=names):
                yield from ((alias.name, None) for alias in names)
            case ast.ImportFrom(module=module, names=names, level=level):
                whole = importlib.util.resolve_name("." * level + (module or ""), package)
                yield from ((whole, alias.name) for alias in names)
            case ast.Call(func=function, args=[ast.Constant(value=str(module)), *_]):
                if ast.unparse(function).endswith("import_module"):
                    yield module, None


def dotted_imports(source, package):
    return [".".join(filter(None, pair)) for pair in imports(source, package)]


def core_faults(source, package):
    return [module for module, _ in imports(source, package) if module.split(".")[0] in NOT_IN_CORE]


def private_uses(source, package):
    """Names of the core that are not exported, whether imported or reached as attributes."""
    used = [pair for pair in imports(source, package) if pair[0].split(".")[0] == "crewpair"]
    used += [
        (ast.unparse(node.value), node.attr)
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.Attribute) and ast.unparse(node.value) in PUBLIC
    ]
    return [f"{module}.{name}" for module, name in used if not is_public(module, name)]


def is_public(module, name):
    if module not in PUBLIC:
        return False
    return name is None or f"{module}.{name}" in PUBLIC or name in exported(module)


def exported(module):
    return importlib.import_module(module).__all__


def plugin_of(name):
    """The plugin that a dotted name is in, and the rest of the name. `paper` holds several."""
    found = re.fullmatch(r"crewpair_plugins\.((?:paper\.)?\w+)\.?(.*)", name)
    return found.groups() if found else (None, name)


def trespasses(source, package):
    """What a plugin takes from another plugin, beyond the names that the other exports."""
    allowed = {plugin_of(package)[0], *SHARED} if package.startswith("crewpair_plugins") else set()
    faults = []
    for whole in dotted_imports(source, package):
        plugin, name = plugin_of(whole)
        if plugin is None or plugin in allowed:
            continue
        offered = getattr(importlib.import_module(f"crewpair_plugins.{plugin}"), "__all__", ())
        if not allowed or name not in offered:
            faults.append(whole)
    return faults


def faults_in(tree, find):
    root = ROOT / tree
    paths = sorted(root.rglob("*.py"))
    assert paths
    return [
        f"{path.relative_to(ROOT)}: {fault}"
        for path in paths
        for fault in find(path.read_text(), ".".join(path.relative_to(root).parent.parts))
    ]


def test_the_core_imports_no_plugin_numba_or_ortools():
    assert faults_in("framework", core_faults) == []


@pytest.mark.parametrize("tree", ["plugins", "docs", "benchmarks"])
def test_plugins_and_examples_use_only_the_public_api(tree):
    assert faults_in(tree, private_uses) == []


# A benchmark, like a test, may take a plugin apart.
@pytest.mark.parametrize("tree", ["plugins", "docs/examples"])
def test_no_plugin_reaches_into_another(tree):
    assert faults_in(tree, trespasses) == []


@pytest.mark.parametrize(
    ("find", "source"),
    [
        (core_faults, "def late():\n    import numba.core"),
        (core_faults, "importlib.import_module('ortools.sat')"),
        (private_uses, "from crewpair.core.errors import blame"),
        (private_uses, "from crewpair import core"),
        (private_uses, "import crewpair\ncrewpair.crew.evaluator.TERMS"),
        (trespasses, "from crewpair_plugins.paper.reduction.split import merge"),
        (trespasses, "from crewpair_plugins.paper.reduction import split"),
        (trespasses, "from ..paper.reduction.split import merge"),
    ],
)
def test_these_checks_can_fail(find, source):
    assert len(find(source, "crewpair_plugins.exact")) == 1


@pytest.mark.parametrize("argument", ["plugins", "--help"])
def test_listing_and_help_import_nothing_heavy(argument):
    command = [sys.executable, "-X", "importtime", "-m", "crewpair", argument]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {line.rpartition("|")[2].strip().split(".")[0] for line in log.splitlines()}
    assert "typer" in loaded
    assert loaded & HEAVY == set()
