"""Simulated annealing of the borders, one node at a time."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..monitor import Monitor
from .draft import Draft
from .prices import Prices
from .tune import K

_PRICE_RATE = K("rate", 0.3)


def anneal(
    draft: Draft,
    prices: Prices,
    heats: tuple[float, float],
    grain: float,
    sweeps: int,
    random: np.random.RandomState,
    monitor: Monitor,
) -> Iterator[None]:
    """Cool from one heat to the other while the springs stiffen, pausing after each stage."""
    hot, cold = heats
    softest = K("mu", 0.2) * grain / draft.level.typical_people**2
    for stage in np.array_split(np.arange(sweeps) / sweeps, int(K("stages", 4))):
        for done in stage.tolist():
            monitor.check()
            prices.stiffness = softest * (1 + K("mu2", 3) * done * done)
            left = (1 - done) ** K("shape", 1)
            _sweep(draft, prices, cold + (hot - cold) * left, random)
        draft.forget_stuck()
        yield


def _sweep(draft: Draft, prices: Prices, heat: float, random: np.random.RandomState) -> None:
    """Offer every border node one move.

    numpy prices all the moves and throws out the hopeless, so that Python sees only the
    few that need the populations of the moment and a test of connectivity.
    """
    moves = draft.propose(random)
    offsets = prices.offsets(draft.people())
    pressures, per_head = prices.pressures(offsets), prices.per_head
    slopes = np.minimum(pressures - pressures[:, None], per_head - per_head[:, None])
    allowances = heat * random.standard_exponential(len(moves.nodes)) - moves.costs
    hopeful = (allowances > moves.people * slopes[moves.sources, moves.targets]).nonzero()[0]
    random.shuffle(hopeful)

    offset, leeway = offsets.tolist(), prices.leeway.tolist()
    strain = np.square(pressures / prices.stiffness).tolist()
    state, try_move = draft.state, draft.try_move
    for node, source, target, people, allowance in zip(
        moves.nodes[hopeful].tolist(),
        moves.sources[hopeful].tolist(),
        moves.targets[hopeful].tolist(),
        moves.people[hopeful].tolist(),
        (allowances[hopeful] * (2 / prices.stiffness)).tolist(),
    ):
        if state[node]:
            continue
        left = abs(offset[source] - people) - leeway[source]
        left = left * left if left > 0.0 else 0.0
        joined = abs(offset[target] + people) - leeway[target]
        joined = joined * joined if joined > 0.0 else 0.0
        if left + joined - strain[source] - strain[target] < allowance and try_move(node, target):
            offset[source] -= people
            offset[target] += people
            strain[source], strain[target] = left, joined
    prices.adapt(prices.pressures(np.array(offset)), K("rate", 0.3))
