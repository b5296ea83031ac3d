"""The one model of the plant that every analysis is asked about. Public: see docs/plugins.md."""

from maintcli.plant.distribution_keys import TimeDistribution, ValueDistribution
from maintcli.plant.distributions import (
    Distribution,
    Empirical,
    Exponential,
    Fixed,
    Gamma,
    Lognormal,
    Normal,
    Triangular,
    Uniform,
    Weibull,
)
from maintcli.plant.fitting import Fit, ranked_fits
from maintcli.plant.from_records import fit_cautions, fit_records
from maintcli.plant.sections import Component, Spare
from maintcli.plant.structure import Gate, Member, Network
from maintcli.plant.system import Plant, System

__all__ = [
    "Component",
    "Distribution",
    "Empirical",
    "Exponential",
    "Fit",
    "Fixed",
    "Gamma",
    "Gate",
    "Lognormal",
    "Member",
    "Network",
    "Normal",
    "Plant",
    "Spare",
    "System",
    "TimeDistribution",
    "Triangular",
    "Uniform",
    "ValueDistribution",
    "Weibull",
    "fit_cautions",
    "fit_records",
    "ranked_fits",
]
