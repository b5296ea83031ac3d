"""Validating one section with pydantic, and putting its complaints into the user's words."""

import copy
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Generic, TypeVar, get_args, get_origin

from pydantic import BaseModel, ValidationError
from pydantic.fields import FieldInfo
from pydantic_core import ErrorDetails

from maintcli.errors import Fault, InputError, Key, nearest, suggestion
from maintcli.fields import as_typed, not_a_number
from maintcli.records.files import Files

Model = TypeVar("Model", bound=BaseModel)

_EXPECTED = {
    "int_type": ("a whole number", "Write it like 3, with no quotes and no decimals."),
    "string_type": ("text", 'Put it in quotes: "like this".'),
    "bool_type": ("true or false", "Write true or false, with no quotes."),
    "list_type": ("a list", "Put the items in square brackets: [a, b]."),
    "dict_type": ("a table", "Write it like { key = value }."),
    "model_type": ("a table", "Write it like { key = value }."),
}


@dataclass
class Validated(Generic[Model]):
    """With faults, `section` is what is left without the faulty keys, if that makes a section at all."""

    section: Model | None = None
    faults: list[Fault] = field(default_factory=list)
    dropped: list[Key] = field(default_factory=list)
    typed_names: dict[Key, str] = field(default_factory=dict)

    def add(self, faults: Iterable[Fault]) -> None:
        """Under the keys as the user spelt them, and without those that a dropped key may have caused."""
        for fault in faults:
            if not any(key[: len(fault.key)] == fault.key for key in self.dropped):
                self.faults.append(self.as_spelt(fault))

    def as_spelt(self, fault: Fault) -> Fault:
        return replace(fault, key=tuple(self.typed_names.get(fault.key[: n + 1], s) for n, s in enumerate(fault.key)))


def validate(model: type[Model], table: object, time_unit: str = "h", files: Files | None = None) -> Validated[Model]:
    """Misspelt keys are renamed and faulty ones dropped, round by round, to reach the faults behind them."""
    found = Validated[Model]()
    while True:
        try:
            found.section = model.model_validate(table, context={"time_unit": time_unit, "files": files})
            return found
        except ValidationError as error:
            complaints = error.errors()
        table = copy.deepcopy(table)
        if unknown := [tuple(item["loc"]) for item in complaints if item["type"] == "extra_forbidden"]:
            found.faults += [found.as_spelt(_rename_or_drop(model, table, key, found)) for key in unknown]
            continue
        found.add(fault for complaint in complaints for fault in _translate(model, complaint))
        if not all(_drop(table, complaint, found.dropped) for complaint in complaints):
            return found


def validated(model: type[Model], table: object, time_unit: str, files: Files) -> Model:
    """For a table within a value. Raises InputError."""
    found = validate(model, table, time_unit, files)
    if found.faults or found.section is None:
        raise InputError(*found.faults)
    return found.section


def _rename_or_drop(model: type[Model], table: Any, key: Key, found: Validated[Model]) -> Fault:
    name, known = str(key[-1]), _fields(model, key[:-1])
    parent = _walk(table, key[:-1])
    value = parent.pop(name)
    if meant := nearest(name, (other for other in known if other not in parent)):
        parent[meant] = value
        found.typed_names[(*key[:-1], meant)] = name
    else:
        found.dropped.append(key)
    return Fault(f"The key {name} is not known here.", suggestion(name, [meant] if meant else known), key)


def _drop(table: Any, complaint: ErrorDetails, dropped: list[Key]) -> bool:
    """Remove the innermost key that holds the faulty value."""
    key = tuple(complaint["loc"])
    while key and isinstance(key[-1], int):
        key = key[:-1]
    if key in dropped:
        return complaint["type"] != "missing"
    parent = _walk(table, key[:-1])
    if not key or not isinstance(parent, dict) or key[-1] not in parent:
        return False
    del parent[key[-1]]
    dropped.append(key)
    return True


def _walk(table: Any, key: Key) -> Any:
    try:
        for step in key:
            table = table[step]
    except (LookupError, TypeError):
        return None
    return table


def _translate(model: type[BaseModel], complaint: ErrorDetails) -> Iterator[Fault]:
    key: Key = tuple(step for step in complaint["loc"] if step != "[key]")
    kind, value = complaint["type"], complaint["input"]
    raised = complaint.get("ctx", {}).get("error")
    if kind == "float_type":
        raised = not_a_number(value)
    if isinstance(raised, InputError):
        yield from (fault.under(*key) for fault in raised.faults)
    elif raised is not None:
        yield Fault(str(raised), "", key)
    elif kind == "missing":
        about = _fields(model, key[:-1]).get(str(key[-1]))
        meaning = f": {about.description}" if about and about.description else "."
        yield Fault(f"The key {key[-1]} is missing.", f"Add it{meaning}", key)
    elif kind in _EXPECTED:
        expected, cure = _EXPECTED[kind]
        yield Fault(f"This must be {expected}, but it is {as_typed(value)}.", cure, key)
    elif kind == "literal_error" and (choices := re.findall(r"'([^']*)'", complaint["msg"])):
        yield Fault(f"{as_typed(value)} is not one of the choices.", suggestion(str(value), choices), key)
    elif kind == "too_short":
        yield Fault("This has too few items.", f"Give at least {complaint['ctx']['min_length']}.", key)
    else:
        yield Fault(f"{as_typed(value)} is not allowed.", f"{complaint['msg']}.".replace("Input", "It", 1), key)


def _fields(annotation: Any, key: Key) -> Mapping[str, FieldInfo]:
    """The fields, by their names in the file, of the table at `key` within the annotated type."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        fields = {about.alias or name: about for name, about in annotation.model_fields.items()}
        if not key:
            return fields
        return _fields(fields[str(key[0])].annotation, key[1:]) if key[0] in fields else {}
    if get_origin(annotation) in (list, dict):
        return _fields(get_args(annotation)[-1], key[1:])
    return next(filter(None, (_fields(option, key) for option in get_args(annotation))), {})
