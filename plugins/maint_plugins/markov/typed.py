"""The chain that is typed in the case."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from maint_plugins.markov.chain import Arcs, Chain, Charge, Parameter
from maint_plugins.markov.spec import MarkovSpec, Transition


def build(spec: MarkovSpec) -> Chain:
    names = spec.state_names
    index = {name: position for position, name in enumerate(names)}
    labels = parameter_names(spec.transitions)
    parameters = _parameters(spec.transitions, labels)
    live = [(way, label) for way, label in zip(spec.transitions, labels, strict=True) if rate_of(way)]
    arcs = Arcs(
        len(names),
        np.array([index[way.source] for way, _ in live], int),
        np.array([index[way.target] for way, _ in live], int),
        np.array([rate_of(way) for way, _ in live], float),
    )
    position = {parameter.name: place for place, parameter in enumerate(parameters)}
    return Chain(
        arcs=arcs,
        up=np.isin(np.arange(len(names)), [index[name] for name in spec.up]),
        start=index[spec.initial or spec.up[0]],
        name=names.__getitem__,
        parameters=parameters,
        parameter_of_arc=np.array([position[label] for _, label in live], int),
        charges=[*_transition_charges(spec.transitions), *_state_charges(spec, index, arcs)],
    )


def rate_of(way: Transition) -> float:
    return 1 / way.mean_time if way.mean_time else way.rate or 0.0


def parameter_names(transitions: Sequence[Transition]) -> list[str]:
    """A transition with no name is called by its states, and numbered if that is taken."""
    taken = {way.name for way in transitions if way.name}
    tries: Counter[str] = Counter()
    names = []
    for way in transitions:
        name = way.name or way.route
        while not way.name and name in taken:
            tries[way.route] += 1
            name = f"{way.route} ({tries[way.route] + 1})"
        taken.add(name)
        names.append(name)
    return names


def _parameters(transitions: Sequence[Transition], labels: Sequence[str]) -> list[Parameter]:
    found: dict[str, Parameter] = {}
    for way, label in zip(transitions, labels, strict=True):
        value = way.mean_time or way.rate
        shared = label in found and found[label].value != value
        found[label] = Parameter(label, None if shared else value, way.mean_time is not None)
    return list(found.values())


def _transition_charges(transitions: Sequence[Transition]) -> Iterator[Charge]:
    arc = 0
    for way in transitions:
        where = np.array([arc] if rate_of(way) else [], int)
        arc += len(where)
        for measure, amount in (("cost", way.cost), ("labour", way.labour)):
            if amount is not None:
                yield Charge(measure, way.route, "transition", amount, where)


def _state_charges(spec: MarkovSpec, index: dict[str, int], arcs: Arcs) -> Iterator[Charge]:
    for name, state in spec.states.items():
        entering = np.flatnonzero((arcs.target == index[name]) & (arcs.source != arcs.target))
        for measure, amount in (("cost", state.entry_cost), ("labour", state.entry_labour)):
            if amount is not None:
                yield Charge(measure, name, "entry", amount, entering)
        for measure, amount in (("cost", state.cost_rate), ("revenue", state.revenue_rate)):
            if amount is not None:
                yield Charge(measure, name, "time", amount, np.array([index[name]]))
