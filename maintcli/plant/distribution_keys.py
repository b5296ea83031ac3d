"""A distribution as it is written in a case: a bare time, or { dist = ..., ... }."""

import math
from collections.abc import Callable
from statistics import NormalDist
from typing import Annotated, Any

from pydantic import GetPydanticSchema, PlainValidator, ValidationInfo

from maintcli import fields
from maintcli.errors import Fault, InputError, refusal, suggestion
from maintcli.plant import distributions as family
from maintcli.plant import from_records
from maintcli.plant.distributions import Distribution
from maintcli.records.keys import files_of

_SYNONYMS = {"weibull": {"beta": "shape", "eta": "scale"}}
_PLAIN_NUMBERS = ("shape", "sigma", "coefficient", "mu")
_SIGNED = ("normal", "uniform", "triangular")
_ANY_SIGN = ("mu", "low", "mode")


def read(value: object, time_unit: str | None) -> Distribution:
    """With no `time_unit`, that of a measured quantity, which may have any sign."""
    if not isinstance(value, dict):
        return family.Fixed(
            fields.not_negative(fields.time(value, time_unit), value) if time_unit else fields.number(value)
        )
    if "dist" not in value:
        raise refusal("The key dist is missing.", f"Add dist = one of {', '.join(_FORMS)}.")
    name = str(value["dist"]).strip().casefold()
    if name in ("best", "empirical"):
        raise refusal(f'dist = "{name}" needs records.', 'Add data = "lifetimes.csv".')
    if name not in _FORMS:
        raise refusal(f"{fields.as_typed(value['dist'])} is not a distribution.", suggestion(name, _FORMS), ("dist",))
    typed = {key: item for key, item in value.items() if key != "dist"}
    parameters = _parameters(name, typed, time_unit)
    make = next((make for keys, make in _FORMS[name].items() if sorted(keys.split()) == sorted(parameters)), None)
    if make is None or len(parameters) < len(typed):
        given = ", ".join(typed) or "nothing"
        raise refusal(f"This {name} distribution is given {given}.", f"Give {_choices(name)}.")
    return _in_range(lambda: make(**parameters), not time_unit and name in _SIGNED)


def _parameters(name: str, typed: dict[str, object], time_unit: str | None) -> dict[str, Any]:
    known = dict.fromkeys(key for keys in _FORMS[name] for key in keys.split())
    parameters = {}
    faults: list[Fault] = []
    for key, item in typed.items():
        meant = _SYNONYMS.get(name, {}).get(key, key)
        try:
            if (name, key) == ("weibull", "alpha"):
                cure = (
                    "Write scale for F = 1 - exp(-(t / scale)^shape), or coefficient for 1 - exp(-coefficient t^shape)."
                )
                raise refusal("Books use alpha for both the scale and the coefficient of a Weibull distribution.", cure)
            if meant not in known:
                hint = suggestion(key, known)
                cure = hint if hint.startswith("Did") else f"Give {_choices(name)}."
                raise refusal(f"The {name} distribution has no parameter {key}.", cure)
            parameters[meant] = _parameter(name, meant, item, time_unit)
        except InputError as error:
            faults += (fault.under(key) for fault in error.faults)
    if faults:
        raise InputError(*faults)
    return parameters


def _parameter(name: str, key: str, value: object, time_unit: str | None) -> float | tuple[float, float]:
    if key == "survives":
        if not isinstance(value, dict) or sorted(value) != ["probability", "time"]:
            raise refusal("This needs a time and a probability.", 'Write { time = 3000, probability = "8%" }.')
        return fields.time(value["time"], time_unit or ""), fields.probability(value["probability"])
    if key in _PLAIN_NUMBERS or not time_unit:
        amount = fields.number(value)
    else:
        amount = (fields.rate if key == "rate" else fields.time)(value, time_unit)
    signed = key in _ANY_SIGN or (not time_unit and name in _SIGNED and key != "sd")
    return amount if signed else fields.positive(amount, value)


def _choices(name: str) -> str:
    return "; or ".join(" and ".join(keys.split()) for keys in _FORMS[name])


def _in_range(make: Callable[[], Distribution], signed: bool) -> Distribution:
    try:
        distribution = make()
        if signed or 1 / fields.LARGEST <= distribution.mean_time <= fields.LARGEST:
            return distribution
    except (OverflowError, ZeroDivisionError):
        pass
    cure = "Check them. mu and sigma are those of the logarithm; for plain times, use mean and sd."
    raise refusal("These parameters give a mean time that is out of range.", cure)


def _normal_through(mean: float, survives: tuple[float, float]) -> Distribution:
    time, probability = survives
    z = -NormalDist().inv_cdf(probability) if 0 < probability < 1 else 0.0
    if z * (time - mean) <= 0:
        cure = "Fewer than half survive a time above the mean, and more than half one below it."
        raise InputError(Fault("No normal distribution has this mean and this survival.", cure, ("survives",)))
    return family.Normal(mean, (time - mean) / z)


def _lognormal_of(mean: float, sd: float) -> Distribution:
    variance = math.log1p((sd / mean) ** 2)
    return family.Lognormal(math.log(mean) - variance / 2, math.sqrt(variance))


def _between(low: float, high: float, mode: float | None = None) -> Distribution:
    if low >= high:
        raise refusal(f"low ({low:g}) is not below high ({high:g}).", "Swap them, or write one fixed time.")
    if mode is None:
        return family.Uniform(low, high)
    if not low <= mode <= high:
        raise refusal(f"mode ({mode:g}) lies outside low and high.", "Give the most likely time between the two.")
    return family.Triangular(low, mode, high)


_FORMS: dict[str, dict[str, Callable[..., Distribution]]] = {
    "exponential": {"mean": family.Exponential, "rate": lambda rate: family.Exponential(1 / rate, typed_as_rate=True)},
    "weibull": {
        "shape scale": family.Weibull,
        "shape coefficient": lambda shape, coefficient: family.Weibull(shape, coefficient ** (-1 / shape)),
    },
    "normal": {"mean sd": family.Normal, "mean survives": _normal_through},
    "lognormal": {"mu sigma": family.Lognormal, "mean sd": _lognormal_of},
    "gamma": {"shape scale": family.Gamma},
    "uniform": {"low high": _between},
    "triangular": {"low mode high": _between},
}


def _time(value: object, info: ValidationInfo) -> Distribution:
    if isinstance(value, dict) and "data" in value:
        return from_records.of_times(value, fields.time_unit_of(info), files_of(info))
    return read(value, fields.time_unit_of(info))


def _quantity(value: object, info: ValidationInfo) -> Distribution:
    if isinstance(value, dict) and "data" in value:
        return from_records.of_values(value, fields.time_unit_of(info), files_of(info))
    return read(value, None)


def _schema(source: object, handler: object) -> dict[str, Any]:
    keys = [key for forms in _FORMS.values() for form in forms for key in form.split()]
    properties: dict[str, Any] = {key: {} for key in (*keys, *_SYNONYMS["weibull"], "data")}
    properties["dist"] = {"enum": [*_FORMS, "best", "empirical"]}
    return {
        "anyOf": [
            {"type": ["number", "string"]},
            {"type": "object", "properties": properties, "additionalProperties": False},
        ]
    }


_SCHEMA = GetPydanticSchema(get_pydantic_json_schema=_schema)
TimeDistribution = Annotated[Distribution, PlainValidator(_time), _SCHEMA, fields.Measure.TIME]
ValueDistribution = Annotated[Distribution, PlainValidator(_quantity), _SCHEMA]
