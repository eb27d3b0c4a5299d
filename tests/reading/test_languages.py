"""Files in other languages. The Finnish and the longer German and Chinese ones are synthetic."""

import datetime as dt

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dss.descriptions import ComponentType, LogFormat
from dss.errors import InputError
from dss.files import DATA
from dss.reading.intervals import Interval
from dss.reading.opening import Upload
from dss.reading.options import ReadOptions
from dss.ship.names import Naming
from dss.time_names import month_named
from dss.workspace import language_packs
from dss.workspace.language_packs import Lesson
from tests.helpers import AWKWARD, catalog, vocabulary

LANGUAGES = AWKWARD / "records" / "languages"
NAMING = Naming(catalog().every(LogFormat), catalog().every(ComponentType))
FINNISH = """Alus;Laite;Työ;Työlaji;Valmis
Tiira;Pääkone;Laakerivaurio;Vika;14.03.2025
Tiira;Pääkone;Peruskorjaus;Huolto;15.06.2025
Tiira;Apukone 1;Laakerivaurio;Vika;20.04.2025
Tiira;Apukone 2;Tarkastus;Huolto;21.04.2025
"""


@pytest.mark.slow
@pytest.mark.parametrize(
    ("language", "main_engine", "generators"),
    [
        ("de", "Hauptmaschine", {"Hilfsdiesel 1", "Hilfsdiesel 2"}),
        ("no", "Hovedmotor", {"Hjelpemotor 1", "Hjelpemotor 2"}),
        ("zh", "主机", {"1号发电柴油机", "2号发电柴油机"}),
    ],
)
def test_a_ship_is_read_with_no_options(dss, services, language, main_engine, generators):
    dss("import", LANGUAGES / f"{language}-history.csv", LANGUAGES / f"{language}-jobs.csv")
    records = dss("records")["records"]
    events = sorted(each["event"] for each in records if each["event"] != "reading")
    assert events == ["failure"] * 6 + ["inspection"] * 6 + ["overhaul"] * 6
    jobs = [job for unit in services.equipment().units() for job in unit.listed_jobs]
    assert len(jobs) == 6
    assert all(job.interval_is_understood and (job.interval_hours or job.interval_days) for job in jobs)
    layout = services.layouts().of(services.vessels()[0])
    proposer = services.snapshot().logs.proposer
    serving = {
        unit.name: set(file.model.serves)
        for file in layout.systems
        for unit in proposer.units_of(file.model).values()
    }
    assert "propulsion" in serving[main_engine]
    assert all("power" in serving[name] for name in generators)
    assert layout.unplaced == []


def test_months_are_named_by_the_cldr(dss):
    dss("import", AWKWARD / "records" / "month-names.csv")
    months = sorted((each["unit"], each["date"][:7]) for each in dss("records")["records"])
    assert [month for _, month in months] == [
        *("2025-03", "2025-11"),
        *("2026-05", "2026-08", "2026-11"),
        *("2026-01", "2026-03", "2026-05", "2026-10"),
    ]
    assert [month_named(name) for name in ("listopad", "marraskuu", "marathon")] == [None, 11, None]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("8.000 Std.", Interval(hours=8000)),
        ("1000 h / 1 Jahr", Interval(hours=1000, days=365)),
        ("alle 2 Wochen", Interval(days=14)),
        ("vierteljährlich", Interval(days=91)),
        ("8000 timer", Interval(hours=8000)),
        ("6 mnd", Interval(days=183)),
        ("hvert 2. år", Interval(days=730)),
        ("6个月", Interval(days=183)),
        ("每2年", Interval(days=730)),
        ("每季度", Interval(days=91)),
        ("zweijährlich", Interval(days=730)),
        ("14-tägig", Interval(days=14)),
        ("12000 t", Interval(hours=12000)),
        ("2 ganger årlig", Interval(days=183)),
        ("annenhver uke", Interval(days=14)),
        ("每年2次", Interval(days=183)),
        ("hvert halvår", Interval(days=183)),
        ("hvert tredje år", Interval(days=1096)),
        ("4 ganger pr. år", Interval(days=91)),
        ("两年一次", Interval(days=730)),
        ("每两周", Interval(days=14)),
        # No pack has these, so they are the CLDR's alone.
        ("6 kuukautta", Interval(days=183)),
        ("500 horas", Interval(hours=500)),
        ("3 месяца", Interval(days=91)),
        ("2 tygodnie", Interval(days=14)),
    ],
)
def test_intervals(text, expected):
    interval = vocabulary().intervals.read(text)
    assert (interval, interval.is_understood) == (expected, True)


@pytest.mark.parametrize("text", ["1.2万小时", "2年半", "siebenjährlich"])
def test_a_foreign_interval_that_is_half_understood_gives_no_due_date(text):
    assert not vocabulary().intervals.read(text).is_timed


@pytest.mark.parametrize(
    "job_class", ["Not planned", "Nicht geplant", "Außerplanmäßige Wartung", "Ikke planlagt vedlikehold"]
)
def test_work_that_was_not_planned_is_corrective(job_class):
    assert vocabulary().event_of(job_class) == "failure"


def test_hours_that_are_the_same_for_all_a_units_jobs_are_its_counter(dss, write):
    rows = ["Pump 1,Overhaul,8000,2023-03-10,52600", "Pump 1,Grease,500,2026-03-10,52600"]
    dss("import", write("a.csv", "\n".join(["Unit,Job Title,Interval,Last Done,Running Hours", *rows])))
    assert [job["last_done_hours"] for job in dss("jobs")["jobs"]] == [None, None]
    assert dss("units")["units"][0]["hours"] == 52600


@pytest.mark.slow
def test_a_ship_whose_machines_are_unknown_is_not_told_that_all_is_well(dss, write):
    fields = {"vessel": "Alus", "unit": "Laite", "event": "Työlaji", "date": "Valmis"}
    options = [f"--map={field}={header}" for field, header in fields.items()]
    dss("import", write("a.csv", FINNISH), *options, "--event=Vika=failure", "--event=Huolto=service")
    said = dss.text("ship", "Tiira", "--on", "2025-06-30")
    assert "none of her machines was recognised" in said and "what is late is not known" in said
    assert "2 breakdowns" in dss("overview", "--on", "2025-06-30")["finding"]


@pytest.mark.parametrize("text", ["6 T", "3 j", "6 blorps"])
def test_a_unit_that_could_be_two_is_not_guessed(text):
    assert not vocabulary().intervals.read(text).is_understood


@pytest.mark.parametrize(
    ("typed", "english"),
    [
        ("Lagerschaden", "bearing damage"),
        ("Wellendichtungsschaden", "wellen gasket damage"),
        ("Pleuelschrauben erneuern", "connecting rod bolt renew"),
        ("Ueberholung Zylinder 3", "overhaul cylinder 3"),
        ("Sjøvannspumpe 2", "sea water pump 2"),
        ("3号缸排气阀更换", "no 3 cylinder exhaust valve renew"),
        ("1#发电机", "1 generator"),
    ],
)
def test_words_are_put_into_english(typed, english):
    assert NAMING.lists.plain(typed) == english


def test_english_is_left_alone():
    texts = [path.read_text(encoding="utf-8") for path in (DATA / "example-fleet").glob("*.csv")]
    lines = {line for text in texts for line in text.splitlines()}
    lines |= {"Ventilation fan", "Timer relay", "See the notice", "Last port", "Rust on the tank top"}
    assert len(lines) > 1000
    assert [line for line in lines if NAMING.lists.english(line) != line] == []


@given(st.text("abehlmnopruüz 12#.号主机泵", max_size=30))
def test_pieces_are_in_order_and_do_not_overlap(text):
    ends = [place for piece in NAMING.lists.glossary.pieces(text) for place in piece[:2]]
    assert ends == sorted(ends)
    assert NAMING.read(text or "x").type_name is not None


@pytest.mark.parametrize(
    ("remark", "is_defect", "is_waiting"),
    [
        ("Kühler undicht", True, False),
        ("kein Leck", False, False),
        ("Warten auf Ersatzteile", False, True),
        ("Lekkasje, venter på deler", True, True),
        ("未发现泄漏", False, False),
        ("冷却器泄漏\uff0c等待备件", True, True),
    ],
)
def test_remarks(remark, is_defect, is_waiting):
    assert (NAMING.remarks.tells_of_defect(remark), NAMING.remarks.tells_of_waiting(remark)) == (
        is_defect,
        is_waiting,
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    "rows",
    [
        "Schiff;Komponente;Tätigkeit;Intervall;Stunden zuletzt;Betriebsstunden;Stichtag\n"
        "Möwe;Hilfsdiesel 2;Pleuelschrauben erneuern;20000 Std.;1000;21700;2026-11-28\n",
        "船名;设备名称;工作内容;保养周期;上次运行小时;运行小时;截至\n"
        "海燕;2号副机;连杆螺栓更换;20000小时;1000;21700;2026-11-28\n",
    ],
)
def test_a_life_limit_is_one_in_any_language(dss, write, rows):
    dss("import", write("jobs.csv", rows))
    (package,) = dss("work", "--on", "2026-11-28")["packages"]
    assert (package["importance"], package["hours_left"]) == ("life-limited", -700)


def test_a_part_that_is_overhauled_does_not_renew_its_engine(dss, write):
    titles = ("Kolbenüberholung", "Grundüberholung", "Ölwechsel")
    rows = [f"Möwe;Hauptmaschine;{title};Wartung;2{day}.03.2025" for day, title in enumerate(titles)]
    dss("import", write("log.csv", "\n".join(["Schiff;Komponente;Tätigkeit;Auftragsart;Datum", *rows])))
    events = {each["title"]: each["event"] for each in dss("records")["records"]}
    assert events == dict(zip(titles, ("service", "overhaul", "service"), strict=True))


def _read(services, options=None):
    importer = services.importer
    return importer.read(importer.open([Upload("huolto.csv", FINNISH.encode())], options or ReadOptions()))


def test_a_pack_is_made_from_what_the_user_says(services):
    folder = services.folder
    headers = {"Alus": "vessel", "Laite": "unit", "Työ": "title", "Työlaji": "event", "Valmis": "date"}
    assert _read(services)[0].kind is None
    mapped = _read(services, ReadOptions(columns={field: header for header, field in headers.items()}))
    assert language_packs.unknown_machines(mapped, folder.naming) == ["Pääkone", "Apukone"]
    assert language_packs.unknown_job_words(mapped, folder.vocabulary) == [
        "laakerivaurio",
        "peruskorjaus",
        "tarkastus",
    ]

    words = {"Pääkone": "main engine", "Apukone": "boiler", "peruskorjaus": "overhaul"}
    language_packs.save_pack(
        folder, "Finnish", Lesson(headers, {"Vika": "failure", "Huolto": "service"}, words)
    )
    name = language_packs.save_pack(folder, "finnish", Lesson({}, {}, {"Apukone": "auxiliary engine"}))

    assert [path.name for path in folder.plugins.iterdir()] == [name]
    (sheet,) = _read(services)
    assert sheet.entries.columns["event"] == ["failure", "overhaul", "failure", "service"]
    assert sheet.entries.columns["date"][0] == dt.datetime(2025, 3, 14)
    assert folder.naming.component_type("Apukone 2").name == "auxiliary-engine"
    assert language_packs.unknown_machines([sheet], folder.naming) == []
    with pytest.raises(InputError, match="needs a name"):
        language_packs.save_pack(folder, " ", Lesson({}, {}, words))


def test_a_users_own_format_keeps_its_name_and_its_headers(dss, write):
    own = """format = 1
    [log_formats.german]
    columns = { repair_hours = ["Stunden"] }
    """
    write("workspace/plugins/ours.toml", own)
    dss("import", write("a.csv", "Anlage;Auftragsart;Datum;Stunden\nPumpe 1;Störung;14.03.2025;6"))
    (record,) = dss("records")["records"]
    assert (record["repair_hours"], record["hours"]) == (6, None)
