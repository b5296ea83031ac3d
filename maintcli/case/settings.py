"""The [case] table."""

import datetime
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, Field

from maintcli import units
from maintcli.errors import refusal
from maintcli.fields import Name, Section

FORMAT = 1


def _known_format(number: int) -> int:
    if number != FORMAT:
        cure = "Install a newer maint." if number > FORMAT else f"Write format = {FORMAT}."
        raise refusal(f"This maint reads format {FORMAT}, not format {number}.", cure)
    return number


def _year_or_date_as_text(value: object) -> object:
    return str(value) if type(value) in (int, datetime.date) else value


Text = Annotated[str, BeforeValidator(_year_or_date_as_text)]


class Settings(Section):
    title: Text | None = None
    time_unit: Annotated[Name, AfterValidator(units.symbol)] = "h"
    currency: Name | None = None
    seed: int = Field(default=1, ge=0)
    format: Annotated[int, AfterValidator(_known_format)] = FORMAT
    site: Text | None = None
    asset: Text | None = None
    period: Text | None = None
    author: Text | None = None
    approved_by: Text | None = None
