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


Text = Annotated[str, BeforeValidator(_year_or_date_as_text, json_schema_input_type=str | int)]


class Settings(Section):
    title: Text | None = Field(None, description="the title of the report; by default the name of the file.")
    time_unit: Annotated[Name, AfterValidator(units.symbol)] = Field(
        "h", description='s, min, h, d, wk, y, or a label such as "km".'
    )
    currency: Name | None = Field(None, description="a label for money.")
    seed: int = Field(1, ge=0, description="the seed for analyses that draw random numbers.")
    format: Annotated[int, AfterValidator(_known_format)] = Field(FORMAT, description="the version of the case format.")
    site: Text | None = Field(None, description="the site, for the first page.")
    asset: Text | None = Field(None, description="the asset, for the first page.")
    period: Text | None = Field(None, description="the period, for the first page.")
    author: Text | None = Field(None, description="who made the study.")
    approved_by: Text | None = Field(None, description="who approved it.")
