"""The versions of the programs behind a result, for evidence and reports."""

from __future__ import annotations

from collections.abc import Iterable
from importlib.metadata import PackageNotFoundError, version

from apportion import Result, __version__

# These also serve the checker, the explanations and the bound, so each result names them.
_ALWAYS_NAMED = ("python-sat", "highspy", "oxidd")


def versions_behind(result: Result) -> dict[str, str]:
    """Return the versions of apportion and of the solver libraries of a result and its findings."""
    return versions_with(result.libraries.union(*(found.libraries for found in result.findings)))


def versions_with(libraries: Iterable[str]) -> dict[str, str]:
    """Return the versions of apportion, of its usual solver libraries, and of these others."""
    names = [*_ALWAYS_NAMED, *sorted(libraries)]
    return {"apportion": __version__} | {name: installed_version(name) for name in names}


def installed_version(package: str) -> str:
    """Return the version of a package, or say that it has none on record."""
    try:
        return version(package)
    except PackageNotFoundError:
        return "not installed"
