"""RECORDS in a case: a path, or a table of keys. Validating one reads its file."""

import codecs
import datetime
import zoneinfo
from typing import Annotated, Any, ClassVar, Generic, Literal, Self, TypeVar

from pydantic import (
    AfterValidator,
    Field,
    PlainSerializer,
    PlainValidator,
    PrivateAttr,
    ValidationInfo,
    model_validator,
)

from maintcli import fields, limits, units
from maintcli.errors import refusal, suggestion
from maintcli.fields import Label, Name, OneOrMore, Section
from maintcli.records.data import Lifetimes, Readings
from maintcli.records.files import Account, Files
from maintcli.records.log import Log

Data = TypeVar("Data")
Bound = float | str | datetime.date


def _path(value: object) -> str:
    if not isinstance(value, str) or not value.strip():
        raise refusal(f"{fields.as_typed(value)} is not a path.", 'Write it like "records/log.csv".')
    return value


def _encoding(name: str) -> str:
    try:
        codec = codecs.lookup(f"cp{name}" if name.isdecimal() else name).name
        "a".encode(codec)
    except (LookupError, ValueError):
        raise refusal(f'"{name}" is not an encoding.', 'Give one such as "utf-8", "cp1250" or "cp1252".') from None
    return codec


def _zone(name: str) -> str:
    try:
        zoneinfo.ZoneInfo(name)
    except (LookupError, ValueError, OSError):
        known = sorted(zoneinfo.available_timezones())
        meant = next((zone for zone in known if zone.casefold().endswith(name.casefold())), "Europe/Budapest")
        raise refusal(f'"{name}" is not a time zone.', f'Write it like "{meant}".') from None
    return name


def _bound(value: object) -> Bound:
    if isinstance(value, str | datetime.date):
        return value
    return fields.number(value, "2024-01-31 or 2500")


Labels = Annotated[list[Label], OneOrMore, Field(min_length=1)]
Moment = Annotated[Bound, PlainValidator(_bound, json_schema_input_type=float | str), PlainSerializer(str)]


class Records(Section, Generic[Data]):
    """`data` is what the file holds."""

    ROLES: ClassVar[tuple[str, ...]] = ()

    file: Annotated[str, PlainValidator(_path, json_schema_input_type=str)] = Field(
        description="the path of a CSV file or a workbook, from the folder of the case."
    )
    columns: dict[str, Labels] = Field({}, description="the header of the column for each role.")
    where: dict[str, Labels] = Field({}, description="only the rows with these values under these headers.")
    sheet: Name | None = Field(None, description="the sheet of a workbook, by name or position.")
    encoding: Annotated[Name, AfterValidator(_encoding)] | None = Field(None, description='such as "cp1250".')
    decimal: Literal[".", ","] | None = Field(None, description="the decimal mark.")
    date_order: Literal["dmy", "mdy", "ymd"] | None = Field(None, description="how to read 01/02/2023.")
    date_numbers: Literal["excel", "unix"] | None = Field(None, description="numbers are dates of this kind.")
    timezone: Annotated[Name, AfterValidator(_zone)] | None = Field(None, description='such as "Europe/Budapest".')
    time_unit: Annotated[Name, AfterValidator(units.symbol)] | None = Field(
        None, description="the unit of plain numbers; by default the case's."
    )
    _data: Data = PrivateAttr()

    @property
    def data(self) -> Data:
        return self._data

    @classmethod
    def __get_pydantic_json_schema__(cls, core_schema: Any, handler: Any) -> dict[str, Any]:
        table = handler.resolve_ref_schema(handler(core_schema))
        table["type"] = ["object", "string"]
        return dict(table)

    @model_validator(mode="before")
    @classmethod
    def _from_path(cls, value: Any) -> Any:
        return {"file": value} if isinstance(value, str) else value

    @model_validator(mode="after")
    def _load(self, info: ValidationInfo) -> Self:
        for role in self.columns:
            if role not in self.ROLES:
                raise refusal(f"These records have no role {role}.", suggestion(role, self.ROLES), ("columns", role))
        unit = fields.time_unit_of(info)
        how = type(self), repr(self), unit
        self._data = files_of(info).read(self.file, how, lambda content, account: self._read(content, account, unit))
        return self

    def _read(self, content: bytes, account: Account, unit: str) -> Data:
        raise NotImplementedError


class LifetimeRecords(Records[Lifetimes]):
    ROLES = ("time", "status", "count", "entry", "time_to")

    failed: Labels | None = Field(None, description="the labels in the status column that mean a failure.")

    def _read(self, content: bytes, account: Account, unit: str) -> Lifetimes:
        from maintcli.records import read_lifetimes

        return read_lifetimes.read(self, content, account, unit)


class LogRecords(Records[Log]):
    ROLES = ("asset", "start", "state", "end", "cause")

    since: Moment | None = Field(None, description="the beginning of the window; by default the file's first time.")
    until: Moment | None = Field(None, description="the end of the window; by default the file's last time.")
    otherwise: Label = Field("up", description="the state between outages.")
    fleet_size: int | None = Field(None, ge=1, le=limits.ASSETS, description="all assets, with or without outages.")

    def _read(self, content: bytes, account: Account, unit: str) -> Log:
        from maintcli.records import read_log

        return read_log.read(self, content, account, unit)


class ReadingRecords(Records[Readings]):
    ROLES = ("time", "value", "asset", "repair")

    until: Moment | None = Field(None, description="later readings are ignored.")

    def _read(self, content: bytes, account: Account, unit: str) -> Readings:
        from maintcli.records import read_readings

        return read_readings.read(self, content, account, unit)


class ValueRecords(Records[Any]):
    """A sample of a quantity that may have any sign. `data` is an array."""

    ROLES = ("value", "time")

    def _read(self, content: bytes, account: Account, unit: str) -> Any:
        from maintcli.records import read_readings

        return read_readings.values(self, content, account)


RECORD_KEYS = frozenset((*LifetimeRecords.model_fields, *LogRecords.model_fields))


def files_of(info: ValidationInfo) -> Files:
    return (info.context or {}).get("files") or Files()
