"""Users' text stays text, and numbers read truly."""

import io

import openpyxl
import pytest

from dss.engine.running import Run
from dss.presentation import diagrams, reliability
from dss.presentation.wording import number, percent
from dss.reports import vessel as report

NAME = '=<script>alert("x")</script>\\'
MODEL = f"""format = 1
name = '{NAME}'
vessel = '../{NAME}'
mission_hours = 100
top = '{NAME}'
components.'{NAME}'.type = "ball-valve"
"""


def test_in_reports_and_their_file_names(dss, write, tmp_path):
    write("workspace/models/odd.toml", MODEL)
    (written,) = dss("report", "--histories", 2000)["reports"]
    assert written["html"] == "script-alert-x-script-report.html"
    assert "<script>alert" not in (tmp_path / written["html"]).read_text(encoding="utf-8")
    cells = [cell for sheet in openpyxl.load_workbook(written["xlsx"]) for row in sheet for cell in row]
    assert NAME in [cell.value for cell in cells] and "f" not in {cell.data_type for cell in cells}


def test_in_charts_and_diagrams(services, write):
    path = write("odd.toml", MODEL)
    assert "<script>" not in str(
        reliability.simulation(NAME, services.studies.simulate(path, Run(100))).charts
    )
    assert 'label="=<script>alert(\\"x\\")</script>\\\\"' in diagrams.block_diagram(
        services.studies.system(path).structure
    )


def test_every_example_vessel_has_a_whole_report(services):
    for vessel, files in report.vessels(services).items():
        made = report.gather(services, vessel, files, Run(500))
        assert made.findings and not any("could not" in each.answer.finding for each in made.findings)
        assert report.as_html(made).count(b"<li>") == min(len(made.findings), 6)
        sheet = openpyxl.load_workbook(io.BytesIO(report.as_workbook(made)))["Models"]
        assert sheet.max_row == len(made.findings) + 1


@pytest.mark.parametrize(
    ("value", "text"), [(0.034712, "0.0347"), (26296.8, "26,297"), (6.681e-8, "6.68e-08"), (2.0, "2")]
)
def test_three_digits(value, text):
    assert number(value) == text


def test_a_share_short_of_certainty_never_reads_as_certain():
    assert percent(0.999956) == "99.9956%"
