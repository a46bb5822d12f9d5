import ast

from checkout import ROOT

LAYERS = ["core", "core.solver", "core.gis", "ui"]


def layer_of(module):
    return max(
        (n for n, name in enumerate(LAYERS) if f"{module}.".startswith(f"{name}.")), default=None
    )


def imports():
    """Each module of the plugin with each name that it imports, relative to the root."""
    for file in [*ROOT.glob("core/**/*.py"), *ROOT.glob("ui/**/*.py")]:
        parts = file.relative_to(ROOT).with_suffix("").parts
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, (ast.Import, ast.ImportFrom)):
                level, module = getattr(node, "level", 0), getattr(node, "module", None)
                base = [*(parts[:-level] if level else ()), *([module] if module else ())]
                yield from ((".".join(parts), ".".join([*base, n.name])) for n in node.names)


def test_imports_point_one_way():
    own = [(one, other) for one, other in imports() if layer_of(other) is not None]
    assert len(own) > 100
    assert [(one, other) for one, other in own if layer_of(other) > layer_of(one)] == []


def test_the_mathematics_needs_no_qgis_and_the_core_no_widgets():
    banned = {
        0: ("qgis", "osgeo"),
        1: ("qgis", "osgeo"),
        2: ("qgis.gui", "qgis.PyQt.QtWidgets"),
        3: (),
    }
    assert [pair for pair in imports() if pair[1].startswith(banned[layer_of(pair[0])])] == []


def test_nothing_that_ships_needs_a_library_that_qgis_may_lack():
    assert [pair for pair in imports() if pair[1].startswith(("shapely", "scipy", "numba"))] == []
