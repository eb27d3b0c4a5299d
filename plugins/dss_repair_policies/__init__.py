"""Queue orders, restoration after repair, preventive renewal, and overhauls on a route."""

import numpy as np

from dss import OverhaulPolicy, Parameter, RepairPolicy, hookimpl

AGE_KEPT = [Parameter("age_kept", high=1, threshold=True)]
HOURS = [Parameter("hours")]


@hookimpl
def dss_repair_policies() -> list[RepairPolicy | OverhaulPolicy]:
    return [
        RepairPolicy(
            name="first-come",
            rank=lambda priority, hours: 0.0,
            default=True,
            description="Jobs are taken in the order they arise.",
        ),
        RepairPolicy(
            name="by-priority",
            rank=lambda priority, hours: -priority,
            description="The component with the highest priority goes first.",
        ),
        RepairPolicy(
            name="shortest-first",
            rank=lambda priority, hours: hours,
            description="The job with the shortest mean repair time goes first.",
        ),
        RepairPolicy(
            name="as-new",
            age_kept=lambda settings: 0.0,
            default=True,
            description="A repair leaves the component as good as new.",
        ),
        RepairPolicy(
            name="minimal",
            age_kept=lambda settings: 1.0,
            description="A repair leaves the component as old as it was.",
        ),
        RepairPolicy(
            name="kijima-1",
            settings=AGE_KEPT,
            age_kept=lambda settings: settings["age_kept"],
            restores="last-run",
            description="A repair takes away part of the age gained since the last one.",
        ),
        RepairPolicy(
            name="kijima-2",
            settings=AGE_KEPT,
            age_kept=lambda settings: settings["age_kept"],
            description="A repair takes away part of the whole age.",
        ),
        RepairPolicy(
            name="renew-by-age",
            settings=HOURS,
            renew_at_age=lambda settings: settings["hours"],
            description="Renew on reaching a running age.",
        ),
        RepairPolicy(
            name="renew-by-calendar",
            settings=HOURS,
            renew_every=lambda settings: settings["hours"],
            description="Renew at fixed times, whatever the age.",
        ),
        OverhaulPolicy(
            name="react",
            overhaul_now=lambda left, to_next: np.zeros(len(left), dtype=bool),
            may_wait=True,
            description="Change to the spare at the minimum, and overhaul at the next workshop.",
        ),
        OverhaulPolicy(
            name="look-ahead",
            overhaul_now=lambda left, to_next: left < to_next,
            may_wait=False,
            description="Overhaul now if the minimum would be passed before the next workshop.",
        ),
    ]
