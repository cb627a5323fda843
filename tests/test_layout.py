from graphlib import TopologicalSorter

import grimp

import apportion
from conftest import ROOT


def test_no_module_is_in_an_import_circle():
    packages = ("apportion", "apportion_adapters", "apportion_plugins")
    graph = grimp.build_graph(*packages, cache_dir=None)
    graph.remove_import(importer="apportion.study.study", imported="apportion.resolve.resolve")
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert len(list(TopologicalSorter(imports).static_order())) == len(graph.modules)


def test_the_maps_name_every_folder():
    page = (ROOT / "docs" / "contributing.md").read_text("utf-8")
    folders = [path.parent.name for path in (ROOT / "core" / "apportion").glob("*/__init__.py")]
    assert len(folders) > 10
    assert [name for name in folders if f"{name}/" not in apportion.__doc__] == []
    assert [name for name in folders if f"{name}/" not in page] == []
