"""A superintendent's Monday, in Chromium."""

from tests import pdfs
from tests.job_lists import generator, import_jobs, later_list, sound_ship


def test_a_week_takes_eight_actions(visit, dss, write):
    rows = sound_ship(g1=generator(1, overhaul_left=50))
    import_jobs(dss, write, rows)
    user = visit()

    user.follow("Import")
    user.upload(later_list(write, rows, 7))
    user.click("Import")
    user.sees("Newly late: Diesel generator No.1, 10,000 h overhaul")
    user.actions += 1  # to read it
    user.page.locator("summary", has_text="34 h late").click()
    user.acted()
    user.page.get_by_label("Note", exact=True).fill("The fitters join at Cadiz")
    user.acted()
    user.click("Defer")
    user.sees("Deferred until 22 Jul 2026")
    report = user.download("Download monthly report")

    assert user.actions <= 8
    assert [each["note"] for each in dss("decisions")["decisions"]] == ["The fitters join at Cadiz"]
    assert pdfs.pages_in(report) <= 4
    assert "Deferred until 22 Jul 2026" in pdfs.text_of(report)
