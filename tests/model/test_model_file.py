import copy

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dss.files import DATA, parse_toml
from dss.model.editing import put, rewritten
from dss.workspace.models import Conflict, ModelFile

COOLING = (DATA / "models" / "cooling.toml").read_text()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "mission_hours",
            "mision_hours",
            "mision_hours: unknown key 'mision_hours'. Did you mean 'mission_hours'?",
        ),
        ("P2 = { type", "P2 = { typ", "components.P2.typ: unknown key 'typ'. Did you mean 'type'?"),
        (
            '["PC1", "PC2"]',
            '["PC1", "PC22"]',
            "blocks.coolers: there is no component or block 'PC22'. Did you mean 'PC2'?",
        ),
        ('["V1", "P1"]', '["V1", "cooling"]', "cycle, cooling -> lines -> line1 -> cooling"),
        (
            'P1 = { type = "centrifugal-pump"',
            'P1 = { failure = { model = "exponential", rate = -1 }',
            "components.P1: failure: rate is -1. It must be above 0.",
        ),
        (
            'P1 = { type = "centrifugal-pump"',
            'P1 = { failure = { model = "weibul", shape = 1 }',
            "Did you mean 'weibull'?",
        ),
        (
            'P1 = { type = "centrifugal-pump"',
            'P1 = { failure = { model = "weibull", shape = 1 }',
            "'weibull' needs scale",
        ),
        (
            'P1 = { type = "centrifugal-pump"',
            'P1 = { type = "centrifugal-pomp"',
            "Did you mean 'centrifugal-pump'?",
        ),
        (
            '"all-repaired"',
            '"all repaired"',
            "repair.restart: 'all repaired' is not allowed. Did you mean 'all-repaired'?",
        ),
        (
            '"first-come"',
            '"first-comes"',
            "repair.policy: there is no repair policy 'first-comes'. Did you mean 'first-come'?",
        ),
        ("need = 2 }  #", "need = 4 }  #", "blocks.lines: need is 4 but it has 3 members"),
        ("mission_hours = 532", "mission_hours = nan", "mission_hours is nan"),
        ("mission_hours = 532", "mission_hours = 5,32", "not valid TOML"),
        ("format = 1", "format = 2", "Upgrade ship-dss"),
        ("P1 = { type", "P1 = { count = 100000000, type", "over 5,000 components"),
    ],
)
def test_a_wrong_file_gets_its_place_and_cure(dss, write, old, new, message):
    assert old in COOLING
    error = dss.refuses("simulate", write("wrong.toml", COOLING.replace(old, new)))
    assert "wrong.toml: " in error and message in error


def test_nesting_is_limited(dss, write):
    blocks = "".join(f'b{n} = {{ series = ["b{n + 1}"] }}\n' for n in range(2000))
    text = (
        'format = 1\nname = "deep"\nmission_hours = 1\ntop = "b0"\ncomponents.b2000.type = '
        f'"ball-valve"\n[blocks]\n{blocks}'
    )
    assert "nested over 50 deep" in dss.refuses("simulate", write("deep.toml", text))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_by_notepad_is_read(services, write, encoding):
    path = write("saved.toml", COOLING.replace("\n", "\r\n").encode(encoding))
    assert services.models.open(path).model == services.models.open("example:cooling").model


def test_repeated_equipment_is_written_once(services):
    system = services.studies.system("example:tanker")
    assert len(system.items) == 120 and "line 2 / Piston 7" in {item.name for item in system.items}


EDITS = [
    (("mission_hours",), 100),
    (("components", "P9"), {"type": "ball-valve", "repair": {"model": "fixed", "hours": 1}}),
    (("components", "P1", "repair"), {"model": "exponential", "mean": 3}),
    (("staffing", "ranks", "cadet"), {}),
    (("spares", "seal"), {"on_board": 1}),
    (("what_ifs",), None),
    (("parts",), [{"unit": "A", "part": "seal", "causes": [{"money": 2}]}]),
    (("costs", "prices"), None),
    (("vessel",), 'M/V "Ærø"'),
]


@given(st.lists(st.sampled_from(EDITS), max_size=5))
def test_edits_keep_the_users_comments_in_place(edits):
    text = COOLING
    for path, value in edits:
        document = parse_toml(text)
        put(document, path, copy.deepcopy(value))
        text = rewritten(text, document)
        assert parse_toml(text) == document
    assert "need = 2 }  # line 2 is the cold spare" in text


def test_saving_never_overwrites_someone_elses_change(services):
    first = services.models.save(ModelFile("draft", COOLING))
    theirs = services.models.save(ModelFile("draft", COOLING.replace("532", "600")), over=first)
    for over in (first, None):
        with pytest.raises(Conflict):
            services.models.save(ModelFile("draft", COOLING.replace("532", "700")), over=over)
    assert services.models.open(first.reference).text == theirs.text


def test_a_name_cannot_lead_out_of_the_models_folder(services):
    saved = services.models.save(ModelFile("draft", COOLING.replace("Main engine cooling", "../../up")))
    assert services.models.own() == [saved.reference] == ["up"]
