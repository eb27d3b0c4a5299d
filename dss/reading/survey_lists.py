"""A class survey list or a sampling list is no machine. Each of its jobs is about another unit."""

from collections.abc import Sequence
from dataclasses import replace

from dss.files import words
from dss.ship.classes import class_by_name
from dss.ship.jobs import Job
from dss.ship.names import Naming


def is_survey_list(name: str, naming: Naming) -> bool:
    """Whether a sheet's or a unit's name is such as 'CMS' or 'Lube oil analysis'."""
    plain = words(name)
    is_named_so = naming.lists["survey-sheet"].first_in(plain) is not None
    return is_named_so and class_by_name(name, naming) is None


def _names_equipment(text: str, naming: Naming) -> bool:
    return bool(class_by_name(text, naming) or naming.parts.in_text(text, of_engine=False))


def under_their_subjects(jobs: Sequence[Job], naming: Naming) -> list[Job]:
    """The jobs, with those of a survey list under what they name. The register then finds their units."""
    lists = {unit for unit in {job.unit for job in jobs} if is_survey_list(unit, naming)}
    items = [job for job in jobs if job.unit in lists]
    in_part = sum(_names_equipment(job.part, naming) for job in items)
    in_title = sum(_names_equipment(job.title, naming) for job in items)
    if not (in_part or in_title):
        return list(jobs)

    def under_its_subject(job: Job) -> Job:
        subject = (job.part if in_part >= in_title else job.title) or job.part or job.title or job.unit
        # The counter and the code in such a sheet's heading are those of the sheet that it was copied from.
        return replace(
            job,
            unit=subject,
            event="inspection",
            counter=None,
            unit_code="",
            is_on_survey_list=True,
        )

    return [under_its_subject(job) if job.unit in lists else job for job in jobs]
