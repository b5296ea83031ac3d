"""Finding plugins through entry points, and loading each only when it is asked for."""

from importlib.metadata import EntryPoint, entry_points

import pluggy

from maintcli.errors import AnalysisError
from maintcli.plugin import Analysis

_hookspec = pluggy.HookspecMarker("maint")


class _Hooks:
    @_hookspec
    def maint_analysis(self) -> Analysis | None:
        """Describe the analysis that this plugin offers."""


class Registry:
    def __init__(self) -> None:
        self._manager = pluggy.PluginManager("maint")
        self._manager.add_hookspecs(_Hooks)
        self._points: dict[str, list[EntryPoint]] = {}
        for point in entry_points(group="maint"):
            self._points.setdefault(point.name, []).append(point)

    @property
    def names(self) -> list[str]:
        return sorted(self._points)

    def origin(self, name: str) -> str:
        """The package and version that the plugin comes from."""
        points = self._points[name]
        return " and ".join(f"{p.dist.name} {p.dist.version}" if p.dist else p.value for p in points)

    def analysis(self, name: str) -> Analysis:
        if len(self._points[name]) > 1:
            raise AnalysisError(f"{self.origin(name)} both offer a plugin named {name}. Uninstall one.")
        try:
            offers = self._offers(name)
        except Exception as error:
            cause = f"{type(error).__name__}: {error}"
            raise AnalysisError(f"The plugin {name} ({self.origin(name)}) failed to load. {cause}") from error
        for offer in offers:
            if isinstance(offer, Analysis) and offer.name == name:
                return offer
        raise AnalysisError(f"The hook maint_analysis of the plugin {name} returns no Analysis of that name.")

    def _offers(self, name: str) -> list[object]:
        if not self._manager.has_plugin(name):
            self._manager.register(self._points[name][0].load(), name)
        others = self._manager.get_plugins() - {self._manager.get_plugin(name)}
        return list(self._manager.subset_hook_caller("maint_analysis", others)())
