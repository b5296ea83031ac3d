"""A [lifedata.NAME] table."""

from typing import Annotated, Literal

from pydantic import Field

from maintcli.plugin import Folded, OneOrMore, PositiveTime, Spec, limits
from maintcli.records import LifetimeRecords


class LifedataSpec(Spec):
    dist: Annotated[Literal["best", "exponential", "weibull", "lognormal", "gamma", "normal"], Folded] = Field(
        "best", description="the family to fit; by default the best by AICc."
    )
    data: LifetimeRecords = Field(description='the table of lifetimes, such as "lifetimes.csv".')
    times: Annotated[list[PositiveTime], OneOrMore, Field(max_length=limits.TIMES)] = Field(
        [], description="ages at which to give the share that has failed."
    )
