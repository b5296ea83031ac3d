"""Numbers and lists as a reader wants them."""

import math
from collections.abc import Iterable
from decimal import Decimal

from maintcli import units
from maintcli.results import Cell, Estimate, Style

NEARLY_ONE = 1e-12


def quantity(value: float | None, unit: str = "", digits: int = 4) -> str:
    """`digits` significant digits, but whole numbers in full: 7,405 EUR, 6.591 h, 7.2e-34."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return "not defined"
    if isinstance(value, int):
        text = f"{value:,}" if abs(value) < 10**15 else f"{Decimal(value):.{digits - 1}e}".replace("+", "")
    elif math.isinf(value):
        return "never"
    elif value == 0:
        text = "0"
    elif not 1e-4 <= abs(value) < 1e12:
        mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
        text = f"{_trimmed(mantissa)}e{int(exponent)}"
    else:
        text = _trimmed(f"{value:,.{max(0, digits - 1 - math.floor(math.log10(abs(value))))}f}")
    return f"{text} {unit}".rstrip()


def rounded(value: float, unit: str = "") -> str:
    """Three significant digits, also of a large number: 18,200 EUR."""
    return quantity(float(f"{value:.3g}"), unit)


def duration(time: float | None, unit: str, digits: int = 3) -> str:
    """For sentences: a small part of a unit of time is given in a smaller unit, as 34 s and not 0.00948 h."""
    if time and 0 < abs(time) < 0.1 and unit in units.SECONDS:
        seconds = time * units.SECONDS[unit]
        unit = next((name for name in ("d", "h", "min") if abs(seconds) >= units.SECONDS[name]), "s")
        time = seconds / units.SECONDS[unit]
    return quantity(time, unit, digits)


def percent(share: float | None, digits: int = 4) -> str:
    """Only exactly 0 and 1 print as 0 % and 100 %."""
    if share is None or not math.isfinite(share):
        return "not defined"
    if 0.99 < share < 1:
        if 1 - share < NEARLY_ONE:
            return "> 99.9999999999 %"
        decimals = max(1 - math.floor(math.log10(100 * (1 - share))), digits - 2)
        return f"{_trimmed(f'{100 * share:.{decimals}f}')} %"
    return quantity(100.0 * share, "%", digits=digits if share >= 0.1 else digits - 1)


def short_of_one(share: float, complement: float) -> float:
    """`share`, kept below 1 while its complement is above 0: 1 - 1e-20 rounds to 1.0, but is not certain."""
    return min(float(share), math.nextafter(1.0, 0.0)) if complement > 0 else 1.0


def listing(words: Iterable[str], most: int = 8) -> str:
    """ "a, b and c", or "a, b and 7 more"."""
    shown = list(words)
    if len(shown) > most:
        shown[most - 1 :] = [f"{len(shown) - most + 1:,} more"]
    return " and ".join(filter(None, (", ".join(shown[:-1]), *shown[-1:])))


def quoted(names: Iterable[str], most: int = 8) -> str:
    return listing((f'"{name}"' for name in names), most)


def counted(count: float, noun: str) -> str:
    """ "1 row", "1,200 rows"."""
    return f"{count:,.0f} {noun}{'' if count == 1 else 's'}"


def estimated(figure: Estimate, unit: str = "", style: Style = "number") -> str:
    """ "187.74 ± 0.02 EUR", with no digit that the interval does not support; or a range, or a bound."""
    value, low, high = figure.value, figure.low, figure.high

    def plain(number: float) -> str:
        apart = math.ceil(math.log10(abs(number) / (high - low))) + 1 if number and high - low < math.inf else 3
        if style == "probability":
            return percent(number) if number > 0.99 else quantity(100 * number, "%", max(3, apart))
        return quantity(number, unit, max(3, apart))

    if not high - low > 1e-12 * abs(value) and not (math.isinf(value) and low < high):
        return styled(value, style, unit)
    if math.isinf(high) and low < value < math.inf:
        return f"{plain(value)} (at least {plain(low)})"
    if math.isinf(high) or (style == "probability" and value == 1):
        return f"at least {plain(low)}"
    if value == low == 0:
        return f"at most {plain(high)}"
    half, scale = (high - low) / 2, 100 if style == "probability" else 1
    if not abs(high - value - half) < 0.06 * half:
        shared = " %" if style == "probability" else f" {unit}"
        return f"{plain(value)} ({plain(low).removesuffix(shared)} to {plain(high)})"
    place = math.floor(math.log10(half * scale / 3))
    unit = "%" if style == "probability" else unit
    if place < -9 or abs(value) >= 1e12:
        return f"{plain(value)} ± {quantity(half * scale, unit, 2)}"
    numbers = (f"{round(number * scale, -place) + 0.0:,.{max(0, -place)}f}" for number in (value, half))
    return f"{'+' if style == 'change' and value > 0 else ''}{' ± '.join(numbers)} {unit}".rstrip()


def styled(value: Cell, style: Style, unit: str = "", digits: int = 4) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str):
        return value
    if isinstance(value, Estimate):
        return estimated(value, unit, style)
    if style == "probability":
        return percent(value, max(digits, 4))
    if style == "p_value" and value is not None:
        return "< 0.0001" if value < 1e-4 else quantity(value, digits=2)
    if style == "change" and value is not None:
        return ("+" if 0 < value < math.inf else "") + quantity(value, unit, digits=3)
    return quantity(value, unit, digits)


def _trimmed(digits: str) -> str:
    return digits.rstrip("0").rstrip(".") if "." in digits else digits
