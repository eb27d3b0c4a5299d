"""The memory of a running simulation: one record, so that kernel functions pass one pointer.

Its arrays have fixed sizes, which lets every offset be a compile-time constant. Only the pages
that a model uses are ever touched.
"""

import numpy as np

MAX_NODES = 16_384
MAX_LINKS = 131_072
MAX_WATCHES = 64
MAX_POINTS = 255
MAX_WORLDS = 400
MAX_WORLD_ROWS = 400_000
MAX_DEPTH = 16
"""Importance sampling aims at ways of failing that need fewer components than this."""
MAX_EVENTS = 2_000_000
TRACE_ROWS = 20_000
SEQUENCE_ROWS, SEQUENCE_LENGTH = 1024, 8

NONE = 0xFFFFFFFF

# A component's phase
WORKING, WAITING, QUEUED, REPAIRING, STARTING, LOST, OUT_OF_SERVICE = range(7)
PHASES = ("working", "waiting", "queued", "under repair", "starting up", "not repairable", "out of service")
# What a link into a component carries; bit n of a signal combination is kind n
COMMAND, POWER, INPUT = range(3)
# Timed actions
SET_SIGNAL, FORCE_STATE, FAIL, SET_NEED = range(4)
# Why a run stopped early
TOO_MANY_EVENTS, NEVER_SETTLES = 1, 2
# Rows of a trace
TRACE_COMPONENT, TRACE_VARIABLE, TRACE_SYSTEM = range(3)

# Columns of the tallies. Each figure has its sum and, in the next column, its sum of squares.
FAILED, FAILURES, DOWNTIME, FIRST_FAILURE, DOWNTIME_BY_FAILURES = 0, 2, 4, 6, 8
FAILED_FOURTH_POWER = 9
OWN_FAILURES, OWN_DOWNTIME, DOWNTIME_CAUSED = 0, 2, 4
FAILED_BY, DOWN_AT = 0, 2
# Rows of the outcomes of single histories
OUTCOME_DOWNTIME, OUTCOME_FAILED, OUTCOME_LONGEST = range(3)

# Tables and histograms are indexed by the top bits of a float: 64 even steps in each doubling.
STEP_SHIFT = 46
TABLE_FIRST, TABLE_SIZE = (1023 - 44) << 6, 53 * 64 + 1
BIN_FIRST, BINS = (1023 - 10) << 6, 34 * 64

F, U, B, BITS = np.float64, np.uint32, np.bool_, np.uint64


def _record(**fields: object) -> np.dtype[np.void]:
    described = [(name, *kind) if isinstance(kind, tuple) else (name, kind) for name, kind in fields.items()]
    return np.dtype(described, align=True)


LAW = _record(location=F, scale=F, power=F, table=U)

# Components come first, then blocks and signals. Fields named start_... are the state at hour 0.
NODE = _record(
    stream=BITS, life=F, age=F, since=F, pace=F, duty=F, calendar_due=F, age_after_repair=F,
    renewal_age=F, own_failures=F, own_downtime=F, downtime_caused=F,
    phase=U, up=B, doomed=B, renewing=B, watched=B, is_standby=B, is_plain=B, output=B, changed=B,
    first_parent=U, end_parent=U, first_child=U, end_child=U, need=U, count=U, running=U, system=U,
    salt=BITS, start_age=F, start_duty=F, start_hazard=F, mission_hazard=F, start_need=U,
    failure_law=U, repair_law=U, wait_law=U, startup_law=U, spare=U, cause=U, people=U,
    work=F, crew=BITS, qualified=BITS, rank=F, failed_as=U, restores_last_run=B, start_output=B,
    age_kept=F, renew_at_age=F, renew_every=F, renewal_hours=F, standby_ageing=F,
    demand_failure=F, repairable=F,
    renewal_retry=F, postponed=B, matters=B,
    # Running hours in each hour on duty; hours between tests; the hour at which it comes into service
    load=F, test_every=F, out_until=F, is_on_call=B,
    hidden=B,  # it has failed while idle, and nobody knows yet
    state=U, start_state=U, first_source=U, end_source=U, idle_signals=U, traced=U,
    stops_alone=BITS,  # bit n is set if its stopping brings criterion n down whatever else works
    # Importance sampling: its hazard's multiplier, hours, hazards, and the figures of kernel/leverage.py
    boost=F, first_window=F, hazard_at_draw=F, window_hazard=F, nearness=F, leverage=F, is_followed=B,
    sums=(F, 6),
)  # fmt: skip
# One component in one possible world
WORLD_ROW = _record(
    node=U, failure=LAW, repair=LAW, start_age=F, start_hazard=F, mission_hazard=F, age_kept=F,
    demand_failure=F, repairable=F, beta=F,
)  # fmt: skip
# One member of one block. `drives` is false where the block only observes it, for another criterion.
# `turn` is its chance of starting on duty, in a block whose members take turns.
MEMBER = _record(turn=F, block=U, member=U, on_duty=B, start_on_duty=B, drives=B)
SOURCE = _record(node=U, kind=U, negated=B)
STATE = _record(
    moves_to=(U, 8), stuck_in=(U, 8), output=(np.uint8, 8), ages=B, failed=B, fails_to=U, repaired_to=U
)  # fmt: skip
# A success criterion
WATCH = _record(
    node=U, system=U, down=B, counted=B, is_top=B, blame=U, down_since=F, failures=F, downtime=F,
    longest=F, is_target=B, sums=(F, 10),
)  # fmt: skip
SYSTEM = _record(
    first_node=U, end_node=U, watches=U, watches_down=U, under_repair=U, renewing=U,
    freezes=B, frozen=B, waits_for_all=B, outputs=U,
)  # fmt: skip
SPARE = _record(on_board=U, resupply_hours=F, first_order=U, used=U)
CAUSE = _record(first=U, end=U, beta=F)
SHIFT = _record(hour=F, present=BITS, limit=U)
ACTION = _record(hours=F, kind=U, node=U, value=U)
FLOW = _record(node=U, rates=U, on=B)
ORDER = _record(node=U, region=U, on=B)
VARIABLE = _record(
    value=F, rate=F, since=F, last_switch=F, limit_ahead=F, start=F, scan=F, dwell=F, region=U, system=U,
    knots=U, n_knots=U, drift=U, bounds=U, n_regions=U, first_flow=U, end_flow=U, first_order=U, end_order=U,
    low_mode=U, high_mode=U, mode=U, stale=B, reads_next=B, is_steady=B,
)  # fmt: skip
SEQUENCE = _record(key=BITS, weight=F, squares=F, mode=U, length=U, steps=(U, (SEQUENCE_LENGTH, 2)))
TRACE = _record(hours=F, kind=U, index=U, phase=U, state=U, value=F)

SIM = _record(
    now=F, horizon=F, weight=F, log_weight=F, window=F, chances=F, sample_hours=F, events=np.int64,
    bias_slot=U, biased_stamp=U, biased_out=U, dead_ends=U, is_following=B, ways=(F, MAX_DEPTH),
    n_worlds=U, n_varied=U, world=U,
    first_outset=U, end_outset=U, setting_out=B,  # the nodes that kernel/outset.py sees to
    lost_hours=F,  # how long a unit that cannot be mended on board stays out
    key=BITS, free=BITS, present=BITS, everyone=BITS,
    n_components=U, n_nodes=U, n_watches=U, n_systems=U, n_spares=U, n_shifts=U, n_actions=U,
    n_variables=U, n_points=U, n_settled=U, n_traced=U, leaves=U, shift_slot=U, action_slot=U,
    variable_slot=U, queued=U, busy=U, busy_limit=U, full_limit=U, shift=U, day=U, action=U, doomed=U, out=U,
    down=U, stamp=U, culprit=U, error=U, event_limit=U, unfailed=U,
    unlimited_crew=B, call_out=B, bias=B, dynamic=B, loops=B, review=B, rare=B, tracing=B,
    stop_at_failure=B,
    points=(F, MAX_POINTS), systems=(SYSTEM, MAX_WATCHES), watches=(WATCH, MAX_WATCHES),
    shifts=(SHIFT, 128), variables=(VARIABLE, 16), flows=(FLOW, 1024), orders=(ORDER, 8192),
    spares=(SPARE, 1024), causes=(CAUSE, 4096), states=(STATE, 1024), laws=(LAW, MAX_NODES),
    tree=(np.int64, 2 * MAX_NODES + 24), due=(F, MAX_NODES + 24), queue=(U, MAX_NODES + 48),
    stack=(U, MAX_LINKS + 48), duty_stack=(U, MAX_LINKS + 48), settle_order=(U, MAX_NODES),
    nodes=(NODE, MAX_NODES), members=(MEMBER, MAX_LINKS), indices=(U, MAX_LINKS), sources=(SOURCE, MAX_LINKS),
    actions=(ACTION, 100_000), floats=(F, 2_000_000),
    curves=(F, (MAX_WATCHES, 4, MAX_POINTS + 1)), modes=(F, (33, 2, MAX_POINTS + 1)),
    downtimes=(F, (MAX_WATCHES, BINS, 2)), outages=(F, (MAX_WATCHES, BINS, 2)),
    sequences=(SEQUENCE, SEQUENCE_ROWS), trace=(TRACE, TRACE_ROWS),
    world_sums=(F, (MAX_WATCHES, MAX_WORLDS, 2)), worlds=(WORLD_ROW, MAX_WORLD_ROWS),
)  # fmt: skip
