"""Any input gives a result or an InputError. DSS_FUZZ=5000 tries so many at random, not a seeded few."""

import contextlib
import copy
import csv
import io
import math
import os
import re

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from dss.errors import InputError
from dss.files import DATA, decode_toml, parse_toml
from dss.model.evidence import Evidence
from dss.model.open_psa import read_open_psa
from dss.model.reading import to_model
from dss.model.resolving import resolve
from dss.reading.opening import Upload
from dss.reading.options import ReadOptions
from dss.workspace.services import Services
from tests.helpers import catalog, vocabulary

LONG_RUN = int(os.environ.get("DSS_FUZZ", 0))
fuzzed = settings(
    max_examples=LONG_RUN or 80, derandomize=not LONG_RUN, suppress_health_check=list(HealthCheck)
)
refusals = contextlib.suppress(InputError)


def one_of(text):
    return st.sampled_from(text.split("|"))


def strung(pieces):
    """Known pieces in any order, with other text among them."""
    return st.lists(one_of(pieces) | st.text(max_size=3), max_size=6).map("".join)


LAYOUTS = one_of(
    "Vessel,Component,Job Type,Done Date,Running Hours,Job Title,Cost,Count,Status,Due Date"
    "|Vessel,Component,Job Title,Interval,Last Done,Last Done Hours,Current Hours,Remaining,Due Date,As of"
    "|Defect No,Vessel,Component,Description,Date Raised,Target Date,Date Closed,Status,Priority"
    "|Vessel,Port,ETA,ETD,Distance (nm),Workshop,Knots|Port,Miles,Knots,Port hours"
    "|Component,Jan 2024,Feb 2024,Mar 2024|Component,Reading date,Counter"
)
CELLS = st.text(max_size=6) | one_of(
    '||Tern|Pump 1|Main engine|breakdown|Overhaul|reading|open|yes|Total|Vessel:|Vessel: Skua|"|#REF!'
    "|Weekly|8000|0|1|12|-5|1,5|1.234,5|1e308|1e-320|nan|inf|99999999999999999999|12:30|²|45000|2024-01-31"
    "|2025-06-01 23:59|31/12/2023|01/02/03|0001-01-01|9999-12-31|29 Feb "
    "2023|2024-01-01T00:00+14:00|Out of service"
)


@pytest.fixture(scope="module")
def shared_services(tmp_path_factory):
    return Services(tmp_path_factory.mktemp("fuzz"))


def usual_under(header):
    """So that a row often gets as far as the store."""
    for words, cell in {
        "Vessel": "Tern",
        "Comp|Port$": "Pump 1",
        "Type|Title": "failure",
        "Hours|Miles": "500",
    }.items():
        if re.search(words, header):
            return cell
    return "2024-01-31" if re.search("[Dd]ate|Done|ET", header) else ""


@st.composite
def grids(draw):
    headers = draw(LAYOUTS).split(",")
    headers = [each for each in headers if draw(st.integers(0, 9)) < 9]
    above = draw(st.lists(st.lists(CELLS, max_size=3), max_size=2))
    row = st.tuples(*(st.just(usual_under(header)) | CELLS for header in headers))
    rows = draw(st.lists(row | st.lists(CELLS), max_size=5))
    text = io.StringIO()
    csv.writer(text, delimiter=draw(one_of(",|;|\t"))).writerows([*above, headers, *rows])
    return text.getvalue().encode(draw(one_of("utf-8|utf-16|cp1252")), errors="replace")


@fuzzed
@given(grids() | st.binary(max_size=200).filter(lambda content: not content.startswith(b"PK")))
def test_cell_grids(shared_services, content):
    options = ReadOptions(date_order="day-first")
    with refusals:
        result = shared_services.importer.run([Upload("log.csv", content)], options, dry_run=True)
        assert all(sheet.kind or sheet.reason for sheet in result.sheets)


@fuzzed
@given(
    strung("0|1|8000|2.5|1/2|1/0|9" + "9" * 400 + "| |,|k|h|months|y|x|times|or|semi|weekly|²|½"),
    strung("d|h|M"),
)
def test_intervals(text, usual_unit):
    interval = vocabulary().intervals.read(text, usual_unit)
    assert all(each is None or 0 < each < math.inf for each in (interval.hours, interval.days))


NAMES = strung(" |No.|#|1|02|II|P|(S)|stbd|D/G|M/E|pump|LO|MAN|&|-|'|²|Ⅳ|" + "7" * 5000)


@fuzzed
@given(NAMES, NAMES)
def test_names(shared_services, first, second):
    naming = shared_services.folder.naming
    assert naming.read(first).words == naming.read(f" {first} ").words
    assert naming.may_be_one(first, second) == naming.may_be_one(second, first)
    naming.component_type(first)
    naming.is_short_for(first, second)
    naming.position_of(first)


EXAMPLES = [parse_toml(path.read_text()) for path in sorted((DATA / "models").glob("*.toml"))]
PLAIN_VALUES = st.sampled_from(
    [0, -1, 1, 2, 10**30, 0.5, 1e-320, 1e308, math.nan, math.inf, True, "", "P1", "weibull"]
)
VALUES = (
    PLAIN_VALUES | st.lists(PLAIN_VALUES, max_size=2) | st.dictionaries(one_of("model|mean|x"), PLAIN_VALUES)
)


def places_in(document):
    """Each table or list, with each of its keys."""
    for key in document if isinstance(document, dict) else range(len(document)):
        yield document, key
        if isinstance(document[key], dict | list):
            yield from places_in(document[key])


@fuzzed
@given(st.data())
def test_model_files(data):
    document = copy.deepcopy(EXAMPLES[data.draw(st.integers(0, len(EXAMPLES) - 1))])
    for _ in range(data.draw(st.integers(1, 2))):
        places = list(places_in(document))
        holder, key = places[data.draw(st.integers(0, len(places) - 1))]
        names = st.sampled_from([name for _, name in places if isinstance(name, str)])
        holder[key] = data.draw(VALUES | names | st.lists(names, max_size=2) | st.none())
        if holder[key] is None:
            del holder[key]
    with refusals:
        assert resolve(to_model(document), Evidence(catalog())).hours > 0


@fuzzed
@given(
    st.binary(max_size=60)
    | strung('format = 1|\n|name|=|"|[|]|{|}|.|1979-05-27|' + "9" * 5000).map(str.encode)
)
def test_model_text(content):
    with refusals:
        assert to_model(parse_toml(decode_toml(content))).format == 1


TREE = """<opsa-mef><define-fault-tree name="t">
<define-gate name="top"><or><gate name="g"/><not><basic-event name="a"/></not>
<house-event name="h"/></or></define-gate>
<define-gate name="g"><atleast min="2"><event name="a"/><event name="b"/><event name="c"/></atleast>
</define-gate>
</define-fault-tree><model-data><define-house-event name="h"><constant value="false"/></define-house-event>
<define-basic-event name="a"><exponential><parameter name="p"/><system-mission-time/></exponential>
</define-basic-event>
<define-basic-event name="b"><div><float value="0.1"/><int value="2"/></div></define-basic-event>
<define-basic-event name="c"><beta-deviate><float value="1"/><float value="9"/></beta-deviate>
</define-basic-event>
<define-parameter name="p" unit="hours-1"><float value="1e-5"/></define-parameter></model-data></opsa-mef>"""
TAGS = one_of(
    "and|xor|not|atleast|gate|event|parameter|float|sub|neg|mul|div|exponential|lognormal-deviate|label"
)
ATTRIBUTES = one_of("|0|-1|1e999|1e308|nan|x|top|g|a|p|t.g|years|99|2.5|²|" + "9" * 5000)


@fuzzed
@given(st.data())
def test_open_psa(data):
    text = TREE
    for _ in range(data.draw(st.integers(1, 3))):
        pattern, new = data.draw(
            st.sampled_from([(r'(?<==")[^"]*', ATTRIBUTES), (r"<[^<>]*/>", st.just(""))])
        )
        found = data.draw(st.sampled_from(list(re.finditer(pattern, text))))
        text = text[: found.start()] + data.draw(new) + text[found.end() :]
    tag = data.draw(st.sampled_from(["none", *sorted(set(re.findall(r"<([\w-]+)", text)))]))
    text = re.sub(rf"(</?){tag}(?=[ />])", rf"\g<1>{data.draw(TAGS)}", text)
    with refusals:
        tree = read_open_psa(text.encode())
        assert tree.bottom_up()[-1] == tree.top
        assert all(0 <= chance <= 1 for chance in tree.events.values())
