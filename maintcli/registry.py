"""Finding plugins through entry points and in files that the user names, and loading each only when it is needed."""

import hashlib
import os
import re
import sys
import types
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from importlib.metadata import entry_points
from pathlib import Path

import pluggy

from maintcli.errors import AnalysisError, Fault, InputError, refusal, suggestion
from maintcli.plugin import Analysis, ReportFormat, Spec
from maintcli.results import FileDigest

OWN_PACKAGE = "maintcli"
_hookspec = pluggy.HookspecMarker("maint")


class _Hooks:
    @_hookspec
    def maint_analysis(self) -> Analysis | None:
        """Describe the analysis that this plugin offers."""

    @_hookspec
    def maint_report_format(self) -> ReportFormat | None:
        """Describe the report format that this plugin offers."""


@dataclass(frozen=True)
class _Offer:
    package: str
    origin: str
    load: Callable[[], object]


class Registry:
    """`switched_off` are names of plugins or packages; `disabled`, the plugins that are then left with no offer."""

    def __init__(self, files: Iterable[Path] = (), disable: Iterable[str] = ()) -> None:
        self._manager = pluggy.PluginManager("maint")
        self._manager.add_hookspecs(_Hooks)
        self._offers: dict[str, list[_Offer]] = {}
        self.files: list[FileDigest] = []
        self.warnings: list[str] = []
        self._broken_files: list[str] = []
        for point in entry_points(group="maint"):
            package, version = (point.dist.name, point.dist.version) if point.dist else (point.value, "")
            self._offers.setdefault(point.name, []).append(_Offer(package, f"{package} {version}", point.load))
        for path in dict.fromkeys(path.resolve() for path in files):
            self._add_file(path)
        self.switch_off([*self._known(disable), *re.findall(r"[^,\s]+", os.environ.get("MAINT_DISABLE", ""))])
        for name, offers in self._offers.items():
            if (chosen := self._active(name)) and (
                ignored := [o.origin for o in offers if o not in chosen and o.package not in self.switched_off]
            ):
                self.warnings.append(
                    f"The plugin {name} of {ignored[0]} is not used: maint has its own of that name. Rename it."
                )

    def switch_off(self, names: Iterable[str]) -> None:
        self.switched_off = set(names)
        self.disabled = {name for name in self._offers if not self._active(name)}

    @property
    def names(self) -> list[str]:
        return sorted(self._offers)

    def may_offer(self, name: str) -> bool:
        """What a broken file would have offered is not known."""
        return name in self._offers or bool(self._broken_files)

    def origin(self, name: str) -> str:
        """The package and version, or the file, that the plugin comes from."""
        return " and ".join(offer.origin for offer in self._active(name) or self._offers.get(name, [])) or "unknown"

    def analysis(self, name: str) -> Analysis:
        for offer in self.offered(name):
            if isinstance(offer, Analysis) and offer.name == name:
                if not (isinstance(offer.spec, type) and issubclass(offer.spec, Spec)):
                    raise AnalysisError(f"The spec of the plugin {name} is no subclass of Spec.")
                return offer
        raise AnalysisError(f"The hook maint_analysis of the plugin {name} returns no Analysis of that name.")

    def formats(self) -> dict[str, ReportFormat]:
        found: dict[str, ReportFormat] = {}
        for name in (name for name in self.names if name not in self.disabled):
            try:
                found |= {offer.name: offer for offer in self.offered(name) if isinstance(offer, ReportFormat)}
            except AnalysisError as error:
                self.warnings.append(str(error))
        return found

    def offered(self, name: str) -> list[object]:
        if not (offers := self._active(name)):
            raise AnalysisError(
                " ".join(self._broken_files) if name not in self._offers else f"The plugin {name} is switched off."
            )
        if len(offers) > 1:
            raise AnalysisError(f"{self.origin(name)} both offer a plugin named {name}. Switch one off with --disable.")
        try:
            return self._call(offers[0].load())
        except (Exception, SystemExit) as error:
            cause = f"{type(error).__name__}: {error}"
            raise AnalysisError(f"The plugin {name} ({self.origin(name)}) failed to load. {cause}") from error

    def _active(self, name: str) -> list[_Offer]:
        offers = [offer for offer in self._offers.get(name, ()) if not {name, offer.package} & self.switched_off]
        return [offer for offer in offers if offer.package == OWN_PACKAGE] or offers

    def _known(self, names: Iterable[str]) -> Iterable[str]:
        known = [*self._offers, *(offer.package for offers in self._offers.values() for offer in offers)]
        for name in names:
            if name not in known:
                raise refusal(f"There is no plugin {name} to switch off.", suggestion(name, known))
            yield name

    def _call(self, module: object) -> list[object]:
        if not self._manager.is_registered(module):
            self._manager.register(module)
        others = self._manager.get_plugins() - {module}
        return [
            offer
            for hook in ("maint_analysis", "maint_report_format")
            for offer in self._manager.subset_hook_caller(hook, others)()
        ]

    def _add_file(self, path: Path) -> None:
        try:
            source = path.read_bytes()
        except OSError as error:
            raise InputError(
                Fault(f"The plugin cannot be read: {error.strerror}.", "Check --plugin.", file=str(path))
            ) from None
        self.files.append(digest := FileDigest(path.name, hashlib.sha256(source).hexdigest()))
        try:
            module = _module(path, source, f"maint_file_{digest.sha256[:16]}")
            if not (offers := [offer for offer in self._call(module) if isinstance(offer, Analysis | ReportFormat)]):
                raise AnalysisError("It has no @hookimpl function that returns an Analysis or a ReportFormat.")
        except (Exception, SystemExit) as error:
            self._broken_files.append(f"The plugin file {path.name} failed to load. {type(error).__name__}: {error}")
            self.warnings.append(self._broken_files[-1])
            return
        self._offers.setdefault(offers[0].name, []).append(_Offer(path.name, f"the file {path.name}", lambda: module))


def _module(path: Path, source: bytes, name: str) -> types.ModuleType:
    """From the very bytes that were hashed. Workers have no such file, so its code travels with the work."""
    import cloudpickle

    module = sys.modules[name] = types.ModuleType(name)
    module.__file__ = str(path)
    exec(compile(source, path, "exec"), vars(module))
    cloudpickle.register_pickle_by_value(module)
    return module
