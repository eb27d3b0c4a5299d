"""Monte Carlo simulation of the delay-time model, for a defect rate that depends on what has happened.

Defects arise at rate * factor * (1 + growth * t), t hours after a renewal, and break down unless found first.
Christer and Waller (1984), Delay time models of industrial inspection maintenance problems.
"""

import math

import numpy as np

from dss.descriptions import Array
from dss.engine.kernel.compiler import Record, as_index, entry
from dss.engine.kernel.sampling import GOLDEN, draw, hazard_at, mix, uniform

_NAMES = ("rate", "growth", "overhaul_hours", "after_mending", "detection", "retries", "interval")
SETTINGS = np.dtype([(name, np.float64) for name in _NAMES])


@entry
def run_defects(memory: Record, settings: Record, defects: int, pending: Array, rates: Array) -> bool:
    """Fill `rates` with each batch's hours and expected breakdowns. The delay is law 0.

    `pending` is room for the defects not yet ended: when each ends, and whether by breakdown.
    Returns whether that room was enough.
    """
    sim = memory[0]
    given = settings[0]
    node = sim.nodes[0]
    delay = sim.laws[0]
    interval = given.interval
    now = renewed = 0.0
    factor = 1.0
    waiting = 0
    overhaul = given.overhaul_hours
    for batch in range(len(rates)):
        began = now
        breakdowns = 0.0
        for number in range(defects):
            node.stream = mix(sim.key + GOLDEN * np.uint64(batch * defects + number))
            budget = -math.log(uniform(node))
            while True:  # spend the hazard budget, passing any defects that end on the way
                rate = given.rate * factor * (1 + given.growth * (now - renewed))
                slope = given.rate * factor * given.growth
                gap = 2 * budget / (rate + math.sqrt(rate * rate + 2 * slope * budget))
                change = min(pending[waiting - 1, 0], overhaul) if waiting else overhaul
                if now + gap < change:
                    break
                budget = max(budget - (change - now) * (rate + slope * (change - now) / 2), 0.0)
                now = change
                if change == overhaul:
                    factor = 1.0
                    renewed = now
                    overhaul = now + given.overhaul_hours
                else:
                    waiting -= 1
                    factor = 1.0 if pending[waiting, 1] else given.after_mending
                    renewed = now if pending[waiting, 1] else renewed
            now += gap
            to_next = interval - now % interval
            chance = uniform(node)
            lasts = draw(sim, node, as_index(0))
            missed = np.floor(math.log(chance) / math.log1p(-given.detection))
            found = to_next + missed * interval if given.retries or missed == 0 else math.inf
            # Counting each defect's chance of breaking down, and not the rare event itself, cuts the noise.
            looked_at = found if given.retries else to_next
            breaks = -math.expm1(-hazard_at(sim, delay, looked_at))
            if delay.scale == 0 and delay.location > 0:
                breaks = 1.0 if looked_at >= delay.location else 0.0
            breakdowns += breaks if given.retries else 1 - given.detection * (1 - breaks)
            if waiting == len(pending):
                return False
            place = waiting
            ends = now + min(found, lasts)
            while place > 0 and pending[place - 1, 0] < ends:
                pending[place, 0] = pending[place - 1, 0]
                pending[place, 1] = pending[place - 1, 1]
                place -= 1
            pending[place, 0] = ends
            pending[place, 1] = lasts < found
            waiting += 1
        rates[batch, 0] = now - began
        rates[batch, 1] = breakdowns
    return True
