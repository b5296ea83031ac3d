"""The one model of the plant that every analysis is asked about. Public: see docs/plugins.md."""

from maintcli.plant.distribution_keys import TimeDistribution
from maintcli.plant.distributions import (
    Distribution,
    Exponential,
    Fixed,
    Gamma,
    Lognormal,
    Normal,
    Triangular,
    Uniform,
    Weibull,
)
from maintcli.plant.sections import Component, Spare
from maintcli.plant.structure import Gate, Member, Network
from maintcli.plant.system import Plant, System

__all__ = [
    "Component",
    "Distribution",
    "Exponential",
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
    "Weibull",
]
