"""The optional parts of an installation."""

from importlib.util import find_spec

from maintcli.errors import refusal

_MODULES = {"pdf": "typst", "xlsx": "xlsxwriter", "cluster": "distributed"}


def is_missing(extra: str) -> bool:
    return extra in _MODULES and find_spec(_MODULES[extra]) is None


def require(extra: str) -> None:
    if is_missing(extra):
        cure = (
            f'Install it with: pip install "maintcli[{extra}]"   With uv or pipx, install ".[{extra}]" again from '
            "your copy of maint."
        )
        raise refusal(f"This needs the extra {extra}, which is not installed.", cure)
