"""The memory of a running simulation: one record, so that kernel functions pass one pointer.

Its arrays have fixed sizes, which lets every offset be a compile-time constant. Only the pages
that a model uses are ever touched.
"""

import numpy as np

MAX_NODES = 16_384
MAX_LINKS = 131_072
MAX_WATCHES = 64
MAX_POINTS = 255
MAX_DRAWS = 400
MAX_DRAW_ROWS = 400_000
MAX_DEPTH = 16
"""A limit on importance sampling, which aims at ways of failing that need fewer components than this."""
MAX_EVENTS = 2_000_000
TRACE_ROWS = 20_000
SEQUENCE_ROWS = 1024
SEQUENCE_LENGTH = 8

NONE = 0xFFFFFFFF
"""Stands for no index."""

# A component's phase
WORKING, WAITING, QUEUED, REPAIRING, STARTING, LOST, OUT_OF_SERVICE = range(7)
PHASES = ("working", "waiting", "queued", "under repair", "starting up", "not repairable", "out of service")
RENEWING = 8
"""Added to a phase in the trace, when the work is a planned renewal."""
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
TABLE_FIRST = (1023 - 44) << 6
TABLE_SIZE = 53 * 64 + 1
BIN_FIRST = (1023 - 10) << 6
BINS = 34 * 64

# The kinds of field. A pair named first_x and end_x is a range of rows in one of SIM's arrays.
NUMBER = np.float64
HOUR = np.float64  # a moment, in hours from the mission's start
HOURS = np.float64  # a length of time
AGE = np.float64  # running hours
HAZARD = np.float64  # cumulative
CHANCE = np.float64
INDEX = np.uint32
COUNT = np.uint32
FLAG = np.bool_
BITS = np.uint64


def _record(**fields: object) -> np.dtype[np.void]:
    """An aligned record type. A field that is given as (kind, size) is an array."""
    described = [(name, *kind) if isinstance(kind, tuple) else (name, kind) for name, kind in fields.items()]
    return np.dtype(described, align=True)


# A distribution: hours = location + scale * hazard ** power, unless it has a table in `floats`.
LAW = _record(location=HOURS, scale=HOURS, power=NUMBER, table=INDEX)

# A component, a block or a signal. The components come first. What most events touch is kept together.
NODE = _record(
    # Its running
    stream=BITS,  # of its own random numbers
    life=AGE,  # at which it will fail
    age=AGE,  # as it was at `since`
    since=HOUR,
    pace=NUMBER,  # running hours gained in an hour
    duty=NUMBER,  # 1 on duty, and its block's standby ageing when idle
    load=NUMBER,  # running hours in each hour on duty
    calendar_due=HOUR,  # of its next renewal or test
    renewal_age=AGE,
    # Its figures in this history
    own_failures=NUMBER,
    own_downtime=HOURS,
    downtime_caused=HOURS,
    # Its condition
    phase=INDEX,
    up=FLAG,
    doomed=FLAG,  # it fails at this instant, whatever its age
    renewing=FLAG,
    hidden=FLAG,  # it has failed while idle, and nobody knows yet
    watched=FLAG,  # it is a success criterion
    is_standby=FLAG,
    is_plain=FLAG,  # it has none of what kernel/causes.py sees to
    output=FLAG,
    # Its place in the diagram
    first_parent=INDEX,
    end_parent=INDEX,
    first_child=INDEX,
    end_child=INDEX,
    need=COUNT,
    count=COUNT,  # of members that are up
    running=COUNT,  # of members on duty
    system=INDEX,
    # At hour 0
    salt=BITS,  # makes its stream differ from the others
    start_age=AGE,
    start_duty=NUMBER,
    start_hazard=HAZARD,
    mission_hazard=HAZARD,  # the most that it can gain in the mission
    start_need=COUNT,
    # Its distributions
    failure_law=INDEX,
    repair_law=INDEX,
    wait_law=INDEX,
    startup_law=INDEX,
    # Its repair
    people=COUNT,
    work=HOURS,  # still to do
    crew=BITS,  # the people on it
    qualified=BITS,
    failed_as=COUNT,  # the simulation's `stamp` when it stopped
    standby_ageing=NUMBER,
    demand_failure=CHANCE,
    sums=(NUMBER, 6),  # over all histories
    rank=NUMBER,  # in the queue, the lowest first
    spare=INDEX,
    cause=INDEX,
    repairable=CHANCE,
    age_kept=NUMBER,  # the share that a repair leaves
    age_after_repair=AGE,
    restores_last_run=FLAG,
    # Its renewal, tests and time out of service
    postponed=FLAG,
    is_on_call=FLAG,
    renew_at_age=AGE,
    renew_every=HOURS,
    renewal_hours=HOURS,
    renewal_retry=HOURS,
    stops_alone=BITS,  # bit n is set if its stopping brings criterion n down whatever else works
    test_every=HOURS,
    out_until=HOUR,
    # In a network
    state=INDEX,
    start_state=INDEX,
    first_source=INDEX,
    end_source=INDEX,
    idle_signals=INDEX,  # those that it has with no source
    traced=INDEX,  # what the trace last said of it
    start_output=FLAG,
    changed=FLAG,
    matters=FLAG,  # it can be blamed for a failure
    # Importance sampling: see kernel/bias.py and kernel/importance.py
    is_followed=FLAG,
    boost=NUMBER,  # multiplies its hazard
    first_window=HOURS,
    hazard_at_draw=HAZARD,
    window_hazard=HAZARD,
    nearness=NUMBER,
    importance=NUMBER,
    # Histories that need not be run: see kernel/skipping.py
    screen_hazard=HAZARD,  # the most that it can gain in the mission, in any variant
    first_stream=BITS,
    first_life=AGE,
    quiet_age=AGE,  # at the end of a history in which nothing fails
    quiet_demands=COUNT,  # in such a history
)

# One component in one posterior draw
DRAW_ROW = _record(
    node=INDEX,
    failure=LAW,
    repair=LAW,
    start_age=AGE,
    start_hazard=HAZARD,
    mission_hazard=HAZARD,
    age_kept=NUMBER,
    demand_failure=CHANCE,
    repairable=CHANCE,
    beta=CHANCE,
)

# One member of one block
MEMBER = _record(
    turn=CHANCE,  # of starting on duty, in a block whose members take turns
    block=INDEX,
    member=INDEX,
    on_duty=FLAG,
    start_on_duty=FLAG,
    drives=FLAG,  # false where the block only observes it, for another criterion
)

# A link into a component of a network
SOURCE = _record(node=INDEX, kind=INDEX, negated=FLAG)

# A row of a state table. Each array has an entry for each combination of signals.
STATE = _record(
    moves_to=(INDEX, 8),
    stuck_in=(INDEX, 8),  # if that move fails on demand
    output=(np.uint8, 8),
    ages=FLAG,
    failed=FLAG,
    fails_to=INDEX,
    repaired_to=INDEX,
)

# A success criterion
WATCH = _record(
    node=INDEX,
    system=INDEX,
    down=FLAG,
    counted=FLAG,  # its present outage is a failure, and not a planned stop
    is_top=FLAG,
    blame=INDEX,  # the component that began the outage
    down_since=HOUR,
    failures=NUMBER,  # in this history, as are the next two
    downtime=HOURS,
    longest=HOURS,
    is_target=FLAG,  # of importance sampling
    sums=(NUMBER, 10),  # over all histories
)

SYSTEM = _record(
    first_node=INDEX,
    end_node=INDEX,
    watches=COUNT,
    watches_down=COUNT,
    under_repair=COUNT,
    renewing=COUNT,
    freezes=FLAG,  # nothing ages while it is down
    frozen=FLAG,
    waits_for_all=FLAG,  # it restarts only when every repair is done
    outputs=INDEX,  # the node that counts a network's outputs
)

# A stock of spares. The arrival of each order is in `floats`, from `first_order`.
SPARE = _record(on_board=COUNT, resupply_hours=HOURS, first_order=INDEX, used=COUNT)
# A common cause, whose members are in `indices`
CAUSE = _record(first=INDEX, end=INDEX, beta=CHANCE)
# From an hour of the day: the people at work, and how many of them may repair at once
SHIFT = _record(hour=HOURS, present=BITS, limit=COUNT)
# A timed event
ACTION = _record(hours=HOUR, kind=INDEX, node=INDEX, value=INDEX)
# What a component adds to a variable's rate while it gives output. Its rate at each knot is in `floats`.
FLOW = _record(node=INDEX, rates=INDEX, on=FLAG)
# What a controller sets a signal to in one region
ORDER = _record(node=INDEX, region=INDEX, on=FLAG)

# A continuous variable, such as a tank's level
VARIABLE = _record(
    # Now
    value=NUMBER,  # as it was at `since`
    rate=NUMBER,  # for each hour, if it is steady
    since=HOUR,
    last_switch=HOUR,
    limit_ahead=NUMBER,  # the limit that its next event reaches, or NaN
    region=INDEX,  # between two set points
    mode=INDEX,  # of failure, or 0
    stale=FLAG,  # its next event must be planned again
    reads_next=FLAG,  # its next event is a reading by the controller
    # Its description
    is_steady=FLAG,  # its rate does not depend on its value
    start=NUMBER,
    scan=HOURS,
    dwell=HOURS,  # the least between two switchings
    system=INDEX,
    low_mode=INDEX,
    high_mode=INDEX,
    first_flow=INDEX,
    end_flow=INDEX,
    first_order=INDEX,
    end_order=INDEX,
    # Its tables in `floats`
    knots=INDEX,
    n_knots=COUNT,
    drift=INDEX,
    bounds=INDEX,
    n_regions=COUNT,
)

# One way of failing: its steps are each a component and its state
SEQUENCE = _record(
    key=BITS, weight=NUMBER, squares=NUMBER, mode=INDEX, length=COUNT, steps=(INDEX, (SEQUENCE_LENGTH, 2))
)
TRACE = _record(hours=HOUR, kind=INDEX, index=INDEX, phase=INDEX, state=INDEX, value=NUMBER)

SIM = _record(
    # This history
    now=HOUR,
    horizon=HOUR,
    weight=NUMBER,
    draw=INDEX,
    doomed=COUNT,  # of components, as is `out`
    out=COUNT,
    down=COUNT,  # of systems
    unfailed=COUNT,  # of criteria
    stamp=COUNT,  # of the stops so far
    culprit=INDEX,  # the component that stopped last
    action=INDEX,  # the next timed event
    review=FLAG,  # a criterion may have changed
    setting_out=FLAG,
    # This run
    key=BITS,  # from the seed
    events=np.int64,
    event_limit=COUNT,  # for one history
    error=INDEX,
    lost_hours=HOURS,  # how long a unit that cannot be mended on board stays out
    sample_hours=HOURS,  # between a variable's rows in a trace
    dynamic=FLAG,  # it has a network or a process
    loops=FLAG,  # in its network
    tracing=FLAG,
    stop_at_failure=FLAG,
    # The crew. Each person is one bit.
    everyone=BITS,
    present=BITS,
    free=BITS,
    queued=COUNT,  # of jobs
    busy=COUNT,
    busy_limit=COUNT,
    full_limit=COUNT,  # with everyone called out
    shift=INDEX,
    day=COUNT,
    unlimited_crew=FLAG,
    call_out=FLAG,
    # Importance sampling: see kernel/bias.py
    rare=FLAG,  # the run uses it
    bias=FLAG,  # it is in force now
    is_following=FLAG,
    log_weight=NUMBER,
    window=HOURS,
    chances=NUMBER,  # of failures on demand that have been raised so far
    biased_stamp=COUNT,
    biased_out=COUNT,
    dead_ends=COUNT,
    ways=(NUMBER, MAX_DEPTH),
    # Histories that need not be run: see kernel/skipping.py
    first_screened=INDEX,
    end_screened=INDEX,
    knows_quiet=FLAG,
    quiet_events=COUNT,
    # How much of each array is in use
    n_components=COUNT,
    n_nodes=COUNT,
    n_watches=COUNT,
    n_systems=COUNT,
    n_spares=COUNT,
    n_shifts=COUNT,
    n_actions=COUNT,
    n_variables=COUNT,
    n_points=COUNT,
    n_settled=COUNT,
    n_traced=COUNT,
    n_draws=COUNT,
    n_varied=COUNT,  # of components that differ between the draws
    first_initial=INDEX,  # the nodes that kernel/initial_state.py sees to
    end_initial=INDEX,
    # The event list has a slot for each component, and then these
    shift_slot=INDEX,
    bias_slot=INDEX,
    action_slot=INDEX,
    variable_slot=INDEX,
    leaves=COUNT,
    # The model's small tables
    points=(HOUR, MAX_POINTS),  # of the curves
    systems=(SYSTEM, MAX_WATCHES),
    watches=(WATCH, MAX_WATCHES),
    shifts=(SHIFT, 128),
    variables=(VARIABLE, 16),
    flows=(FLOW, 1024),
    orders=(ORDER, 8192),
    spares=(SPARE, 1024),
    causes=(CAUSE, 4096),
    states=(STATE, 1024),
    laws=(LAW, MAX_NODES),
    # Working room
    tree=(np.int64, 2 * MAX_NODES + 24),  # the event list: see kernel/clock.py
    due=(HOUR, MAX_NODES + 24),
    queue=(INDEX, MAX_NODES + 48),
    stack=(INDEX, MAX_LINKS + 48),
    duty_stack=(INDEX, MAX_LINKS + 48),
    # The model's large tables
    settle_order=(INDEX, MAX_NODES),
    nodes=(NODE, MAX_NODES),
    members=(MEMBER, MAX_LINKS),
    indices=(INDEX, MAX_LINKS),
    sources=(SOURCE, MAX_LINKS),
    actions=(ACTION, 100_000),
    floats=(NUMBER, 2_000_000),
    # Tallies over all histories
    curves=(NUMBER, (MAX_WATCHES, 4, MAX_POINTS + 1)),
    modes=(NUMBER, (33, 2, MAX_POINTS + 1)),
    downtimes=(NUMBER, (MAX_WATCHES, BINS, 2)),
    outages=(NUMBER, (MAX_WATCHES, BINS, 2)),
    sequences=(SEQUENCE, SEQUENCE_ROWS),
    trace=(TRACE, TRACE_ROWS),
    draw_sums=(NUMBER, (MAX_WATCHES, MAX_DRAWS, 2)),
    # The posterior draws, one after another
    draws=(DRAW_ROW, MAX_DRAW_ROWS),
)
