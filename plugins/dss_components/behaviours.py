"""State tables for signal networks. The first state is where a component starts."""

from collections.abc import Mapping

from dss import ComponentType, Move, State

FED = {"input": True}
DRIVEN = {"input": True, "power": True}
ORDERED_ON = {"command": True, "power": True}
ORDERED_OFF = {"command": False, "power": True}

ACTIVE = (
    State("standby", moves=[Move("running", ORDERED_ON, stuck="failed")], fails_to="failed"),
    State(
        "running",
        output=DRIVEN,
        ages=True,
        moves=[
            Move("standby", {"power": False}),
            Move("standby", ORDERED_OFF, stuck="stuck-running"),
            Move("failed", {"input": False}),
        ],
        fails_to="failed",
    ),
    State("failed", repaired_to="standby"),
    State("stuck-running", output=DRIVEN, repaired_to="standby"),
)

PASSIVE = (
    State("standby", moves=[Move("on", FED, stuck="failed")], fails_to="failed"),
    State("on", output=FED, ages=True, moves=[Move("standby", {"input": False})], fails_to="failed"),
    State("failed", repaired_to="standby"),
)


def _two_positions(
    blocking: str, passing: str, opens: Mapping[str, bool], shuts: Mapping[str, bool]
) -> tuple[State, ...]:
    stuck_blocking = f"stuck-{blocking}"
    stuck_passing = f"stuck-{passing}"
    return (
        State(blocking, ages=True, moves=[Move(passing, opens, stuck_blocking)], fails_to=stuck_passing),
        State(passing, FED, ages=True, moves=[Move(blocking, shuts, stuck_passing)], fails_to=stuck_blocking),
        State(stuck_blocking, repaired_to=blocking),
        State(stuck_passing, FED, repaired_to=passing),
    )


VALVE = _two_positions("closed", "open", ORDERED_ON, ORDERED_OFF)
SWITCH = _two_positions("off", "on", ORDERED_ON, ORDERED_OFF)
CHECK_VALVE = _two_positions("closed", "open", FED, {"input": False})

BEHAVIOURS = [
    ComponentType(name=name, states=states, description=description, source="A behaviour; it has no data.")
    for name, states, description in [
        ("active", ACTIVE, "Starts and stops on command when powered. Running without input fails it."),
        ("passive", PASSIVE, "Comes on when input arrives."),
        ("valve", VALVE, "Opens and closes on command. A failure flips it, and it sticks."),
        ("switch", SWITCH, "Goes on and off on command. A failure flips it, and it sticks."),
        ("check-valve", CHECK_VALVE, "Opens when input arrives and closes when it leaves."),
    ]
]
