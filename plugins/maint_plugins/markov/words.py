"""The units and phrases that one analysis uses throughout."""

from dataclasses import dataclass

from maint_plugins.markov.chain import Parameter
from maintcli.plugin import Context, duration, quantity

MONEY = ("cost", "labour", "revenue", "profit")
LABOUR = "labour hours"


@dataclass(frozen=True)
class Words:
    context: Context
    horizon: float | None

    @property
    def period(self) -> float:
        """What findings count over: the horizon, or else a year."""
        return self.horizon or self.context.year or 1000.0

    @property
    def per_period(self) -> str:
        return "per year" if self.period == self.context.year else f"per {self.time(self.period, 6)}"

    def time(self, value: float | None, digits: int = 4) -> str:
        return duration(value, self.context.time_unit, digits)

    def unit(self, measure: str) -> str:
        if measure == "labour":
            return LABOUR
        return self.context.currency if measure in MONEY else self.context.time_unit

    def total(self, measure: str, rate: float, digits: int = 4) -> str:
        """A rate gathered over the period."""
        return quantity(rate * self.period, self.unit(measure), digits)

    def value(self, parameter: Parameter, factor: float = 1.0) -> str:
        unit = self.context.time_unit if parameter.is_time else f"per {self.context.time_unit}"
        return "" if parameter.value is None else quantity(parameter.value * factor, unit)


def step(parameter: Parameter, factor: float) -> str:
    """ "10 % longer", "10 % lower rate"."""
    less, more = ("shorter", "longer") if parameter.is_time else ("lower rate", "higher rate")
    return f"{abs(factor - 1) * 100:.0f} % {more if factor > 1 else less}"
