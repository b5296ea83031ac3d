"""The JSON Schema of a case file, for completion in editors."""

import contextlib
from typing import Any

from pydantic.json_schema import GenerateJsonSchema, models_json_schema

from maintcli.case.settings import Settings
from maintcli.errors import AnalysisError
from maintcli.plant.sections import Block, Component, Spare
from maintcli.registry import Registry
from maintcli.runner.requirements import RequirementKeys
from maintcli.runner.scenarios import ScenarioKeys

_PLANT = {
    "components": (Component, "The parts of the plant, by name."),
    "blocks": (Block, "How components and other blocks make up systems."),
    "spares": (Spare, "Pools of spare parts, by name."),
}


class _ForToml(GenerateJsonSchema):
    """TOML has no null, and a default is told only where it can be typed."""

    def nullable_schema(self, schema: Any) -> dict[str, Any]:
        return self.generate_inner(schema["schema"])

    def default_schema(self, schema: Any) -> dict[str, Any]:
        plain = isinstance(schema.get("default"), bool | int | float | str)
        return super().default_schema(schema) if plain else self.generate_inner(schema["schema"])

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def of_case(registry: Registry) -> dict[str, Any]:
    named: dict[str, tuple[Any, str]] = dict(_PLANT)
    for name in registry.names:
        # `maint plugins` says why a plugin does not load.
        with contextlib.suppress(AnalysisError):
            analysis = registry.analysis(name)
            named[name] = analysis.spec, analysis.summary
    models: list[Any] = [Settings, RequirementKeys, ScenarioKeys, *(model for model, _ in named.values())]
    found, shared = models_json_schema([(model, "validation") for model in models], schema_generator=_ForToml)
    shared["$defs"]["ScenarioKeys"]["additionalProperties"] = {"description": "A value to change, as with --set."}
    named["scenarios"] = ScenarioKeys, "The case again with some values changed, by name."
    properties = {
        name: {"type": "object", "description": about, "additionalProperties": found[model, "validation"]}
        for name, (model, about) in named.items()
    }
    properties["case"] = {"description": "What holds for the whole case.", **found[Settings, "validation"]}
    properties["requirements"] = {
        "type": "array",
        "description": "Limits on metrics.",
        "items": found[RequirementKeys, "validation"],
    }
    head = {
        "$schema": _ForToml.schema_dialect,
        "title": "A maint case",
        "type": "object",
        "additionalProperties": False,
    }
    return {**head, "properties": properties, **shared}
