"""How many independent assets meet a demand."""

import bisect

from scipy import special

LARGEST_FLEET = 10**9


def chance_of_meeting(demand: int, fleet: int, availability: float) -> float:
    return float(special.betainc(demand, fleet - demand + 1, availability)) if fleet >= demand else 0.0


def required(demand: int, availability: float, confidence: float) -> int | None:
    sizes = range(LARGEST_FLEET)
    size = bisect.bisect_left(sizes, confidence, key=lambda fleet: chance_of_meeting(demand, fleet, availability))
    return size if size < LARGEST_FLEET else None
