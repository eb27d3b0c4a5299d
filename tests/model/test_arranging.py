"""Editing a model by pointing, and by two people at once."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dss.errors import InputError
from dss.model import arranging
from dss.model.editing import loose_ends, rewritten
from dss.model.reading import to_model
from dss.workspace.models import ModelFile
from tests.helpers import exp, system

NUMBER = st.integers(0, 30)


@given(st.lists(st.tuples(st.sampled_from(["start", "join", "line", "remove"]), NUMBER, NUMBER), max_size=25))
def test_any_run_of_actions_leaves_one_sound_system_with_each_unit_once(actions):
    document = {"format": 1, "name": "test", "mission_hours": 10}
    for action, which, where in actions:
        known = list(document.get("components", {}))
        groups = list(document.get("blocks", {}))
        is_new = not known or (which % 2 and action != "remove")
        name = (
            arranging.add_component(document, "unit", {"failure": exp(9)})
            if is_new
            else known[which % len(known)]
        )
        if action == "start" or not known:
            arranging.start_group(document, name, "group")
        elif action == "join":
            arranging.join(document, name, groups[where % len(groups)], beta=0.1)
        elif action == "line":
            arranging.put_in_line(document, name, known[where % len(known)])
        else:
            arranging.remove(document, name)
        if document.get("components"):
            members = [name for block in document["blocks"].values() for name in arranging.members_of(block)]
            assert loose_ends(document) == [document["top"]] and len(members) == len(set(members))
            assert len(system(to_model(document)).items) == len(document["components"])


def test_two_peoples_edits_are_both_kept_and_a_clash_is_refused(services):
    saved = services.models.save(services.models.open("example:cooling"))

    def save(**changes):
        return services.models.save(ModelFile("mine", rewritten(saved.text, saved.document | changes)), saved)

    save(mission_hours=600)
    both = save(description="Theirs").model
    assert (both.mission_hours, both.description) == (600, "Theirs")
    with pytest.raises(InputError, match="mission_hours"):
        save(mission_hours=700)
    assert services.models.open(saved.reference).model == both
