"""What the words of a job or a defect say about it."""

import pytest


@pytest.fixture
def titles(services):
    return services.folder.naming.titles


def test_a_job_is_cosmetic_only_if_all_of_it_is(titles):
    cosmetic = ["Chip and paint", "Derust and paint holding down area", "Update spare parts inventory"]
    serious = ["Overhaul and paint", "Renew at 8000 running hours", "Inspect chip detector", "Check", ""]
    assert list(filter(titles.is_cosmetic_job, cosmetic + serious)) == cosmetic


def test_a_defect_is_not_cosmetic_for_sharing_a_word_with_a_chore(titles):
    serious = ["Gear tooth chipped", "Seized after 300 running hours", "Emergency stop lamp dead"]
    assert list(filter(titles.is_cosmetic_defect, ["Paint flaking", *serious])) == ["Paint flaking"]


def test_a_trip_that_has_worked_is_no_faulty_protective_device(titles):
    ruled = ["Overspeed trip does not operate", "Oil mist detector inoperative", "Class survey"]
    assert list(filter(titles.is_ruled, [*ruled, "Motor tripped", "Class F insulation low"])) == ruled
