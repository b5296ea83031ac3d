"""The plant of a case."""

from typing import Any, TypeVar

from maintcli import fields
from maintcli.errors import Fault
from maintcli.plant import references
from maintcli.plant.sections import Block, Component, Spare
from maintcli.plant.system import Plant
from maintcli.records.files import Files
from maintcli.validation import validate

PLANT_TABLES = ("components", "blocks", "spares")
Part = TypeVar("Part", Component, Block, Spare)


def read_plant(tables: dict[str, Any], time_unit: str, files: Files) -> tuple[Plant, list[Fault]]:
    faults: list[Fault] = []
    components = _parts(tables, "components", Component, time_unit, files, faults)
    blocks = _parts(tables, "blocks", Block, time_unit, files, faults)
    spares = _parts(tables, "spares", Spare, time_unit, files, faults)
    faults += references.faults(components, blocks, spares)
    return Plant(components, blocks, spares, not faults), faults


def _parts(
    tables: dict[str, Any], heading: str, model: type[Part], time_unit: str, files: Files, faults: list[Fault]
) -> dict[str, Part | None]:
    parts: dict[str, Part | None] = {}
    if not isinstance(table := tables.get(heading, {}), dict):
        faults.append(Fault("This must be a table.", f"Write [{heading}.NAME], with single brackets.", (heading,)))
        return parts
    for key, keys in table.items():
        checked = validate(model, keys, time_unit, files)
        if checked.section and not isinstance(checked.section, Spare):
            checked.add(checked.section.faults())
        name = fields.name(key) if key.strip() else ""
        if not name or name in parts:
            checked.faults.append(Fault("This name is empty, or differs from another only in spaces.", "Rename it."))
        faults += (fault.under(heading, key) for fault in checked.faults)
        parts[name] = None if checked.faults else checked.section
    return parts
