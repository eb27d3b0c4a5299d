"""The peers, each running `pump3` and `cool15`. Each returns the mission's mean unavailability."""

import random

import numba
import numpy as np
import simpy
import surpyval
from repyability import RepairableRBD

HOURS, LIFE, REPAIR = 720.0, 1000.0, 24.0
# Groups in series as (needed, members), whether spares are cold, and the repairers
MODELS = {
    "pump3": ([(2, 3)], True, 1),
    "cool15": ([(1, 2), (1, 2), (2, 3), (1, 2), (2, 3), (1, 1), (1, 2)], False, 2),
}


def with_repyability(name, histories):
    groups, cold, repairers = MODELS[name]
    unit = {
        "reliability": surpyval.Exponential.from_params([1 / LIFE]),
        "repairability": surpyval.Exponential.from_params([1 / REPAIR]),
    }
    if cold:
        ((needed, members),) = groups
        edges, needs = [("in", "pumps"), ("pumps", "out")], None
        components = {"pumps": unit | {"standby": {"units": members, "k": needed}}}
    else:
        edges, components, needs, before, needed_before = [], {}, {}, ["in"], 1
        for number, (needed, members) in enumerate(groups):
            layer = [f"{number}-{member}" for member in range(members)]
            edges += [(start, end) for start in before for end in layer]
            components |= dict.fromkeys(layer, unit)
            needs |= dict.fromkeys(layer, needed_before)
            before, needed_before = layer, needed
        edges += [(start, "out") for start in before]
    diagram = RepairableRBD(edges, components, k=needs, repair_crews=repairers)
    result = diagram.availability(
        HOURS,
        mc_samples=histories,
        seed=1,
        engine="numba",
        n_jobs=1,
        control_variate=False,
        conditional=False,
        curve_points=21,
    )
    return 1 - float(np.mean(result.uptimes)) / HOURS


class _Plant:
    def __init__(self, name, rng):
        groups, self.cold, repairers = MODELS[name]
        self.clock, self.rng = simpy.Environment(), rng
        self.crew = simpy.Resource(self.clock, repairers)
        self.margin = [members - needed for needed, members in groups]
        self.downtime = self.changed = 0.0
        for group, (needed, members) in enumerate(groups):
            places = simpy.Resource(self.clock, needed) if self.cold else None
            for _ in range(members):
                self.clock.process(self.unit(group, places))

    def note(self, group, change):
        self.downtime += (self.clock.now - self.changed) * (min(self.margin) < 0)
        self.changed = self.clock.now
        self.margin[group] += change

    def unit(self, group, places):
        while True:
            if places:
                yield (duty := places.request())
            yield self.clock.timeout(self.rng.expovariate(1 / LIFE))
            if places:
                places.release(duty)
            self.note(group, -1)
            with self.crew.request() as repairer:
                yield repairer
                yield self.clock.timeout(self.rng.expovariate(1 / REPAIR))
            self.note(group, 1)


def with_simpy(name, histories):
    rng, downtime = random.Random(1), 0.0
    for _ in range(histories):
        plant = _Plant(name, rng)
        plant.clock.run(HOURS)
        plant.note(0, 0)
        downtime += plant.downtime
    return downtime / histories / HOURS


@numba.njit(inline="always")
def _xorshift(bits):
    bits ^= bits << np.uint64(13)
    bits ^= bits >> np.uint64(7)
    bits ^= bits << np.uint64(17)
    return bits, (np.int64(bits >> np.uint64(12)) + 0.5) * 2.0**-52


@numba.njit(error_model="numpy")
def _jump_chain(needed, members, cold, repairers, histories):
    """It knows that every time is exponential, and tallies one figure. No general engine can do either."""
    bits = np.uint64(88172645463325252)
    failed, queue, downtime = np.zeros(len(needed), np.int64), np.zeros(members.sum(), np.int64), 0.0
    for _ in range(histories):
        failed[:] = 0
        now, waiting, short, working = 0.0, 0, 0, members.sum()
        while True:
            failing = (min(working, needed[0]) if cold else working) / LIFE
            total = failing + min(waiting, repairers) / REPAIR
            bits, rng = _xorshift(bits)
            step = -np.log(rng) / total
            downtime += min(step, HOURS - now) * (short > 0)
            now += step
            if now > HOURS:
                break
            bits, rng = _xorshift(bits)
            pick = rng * total
            if pick < failing:
                unit, group = int(pick * LIFE), 0
                while not cold and unit >= members[group] - failed[group]:
                    unit -= members[group] - failed[group]
                    group += 1
                failed[group] += 1
                queue[waiting] = group
                waiting, working = waiting + 1, working - 1
                short += members[group] - failed[group] == needed[group] - 1
            else:
                place = int((pick - failing) * REPAIR)
                group = queue[place]
                for behind in range(place + 1, waiting):
                    queue[behind - 1] = queue[behind]
                failed[group] -= 1
                waiting, working = waiting - 1, working + 1
                short -= members[group] - failed[group] == needed[group]
    return downtime / histories / HOURS


def with_minimal_loop(name, histories):
    groups, cold, repairers = MODELS[name]
    needed, members = np.array(groups).T.copy()
    return _jump_chain(needed, members, cold, repairers, histories)
