"""Costs of crews, inspections and overhauls. Every default price is illustrative."""

from collections.abc import Mapping
from typing import Any

from dss import CostModel, hookimpl

Quantities = Mapping[str, Any]
Prices = Mapping[str, float]

DOWNTIME = {"downtime_per_hour": 5000.0}


def _crew(used: Quantities, price: Prices) -> Quantities:
    return {
        "staff": used["pay"] + used["unpriced_person_hours"] * price["engineer_per_hour"],
        "downtime": used["downtime_hours"] * price["downtime_per_hour"],
    }


def _inspection(used: Quantities, price: Prices) -> Quantities:
    return {
        "inspections": used["inspections"] * price["inspection"],
        "defect repairs": used["defects_mended"] * price["defect_repair"],
        "breakdowns": used["breakdowns"] * price["breakdown"],
        "downtime": used["downtime_hours"] * price["inspected_unit_down_per_hour"],
    }


def _voyage(used: Quantities, price: Prices) -> Quantities:
    kwh_a_litre = price["fuel_mj_per_kg"] / 3.6 * price["fuel_kg_per_litre"] * price["generator_efficiency"]
    a_kwh = price["fuel_per_litre"] / kwh_a_litre
    motor_kwh = used["motor_kw"] * (used["running_hours"] + used["wear"] * used["unreliable_hours"])
    return {
        "running": motor_kwh * a_kwh,
        "maintenance": used["overhauls"] * price["overhaul_parts"]
        + used["overhaul_hours"] * price["labour_per_hour"],
        "downtime": used["waiting_hours"] * (used["pumping_kw"] * a_kwh + price["waiting_per_hour"]),
    }


def _work(used: Quantities, price: Prices) -> Quantities:
    return {
        "labour": used["man_hours"] * price["man_hour_price"],
        "off-hire": used["off_hire_hours"] * price["day_rate"] / 24,
    }


@hookimpl
def dss_cost_models() -> list[CostModel]:
    return [
        CostModel(
            name="parts-used-aboard",
            analysis="ship",
            prices={},
            lines=lambda used, price: {"parts": used["parts_cost"]},
            currency="",
            default=True,
            description="A ship's parts and shore services, at what they cost.",
        ),
        CostModel(
            name="labour-and-off-hire",
            analysis="ship",
            prices={"man_hour_price": 50.0, "day_rate": 20_000.0},
            lines=_work,
            default=True,
            description="The work on a ship, and her time that is lost.",
        ),
        CostModel(
            name="engineers-pay",
            analysis="ship",
            prices={"monthly_pay": 9000.0},
            lines=lambda used, price: {"pay": used["engineer_months"] * price["monthly_pay"]},
            default=True,
            description="The whole cost of a ship's engineers.",
        ),
        CostModel(
            name="pay-and-downtime",
            analysis="staffing",
            prices={"engineer_per_hour": 31.25, **DOWNTIME},
            lines=_crew,
            default=True,
            description="Staff pay plus the price of the system's downtime.",
        ),
        CostModel(
            name="inspect-mend-breakdown",
            analysis="inspection",
            prices={
                "inspection": 15.0,
                "defect_repair": 200.0,
                "breakdown": 5000.0,
                "inspected_unit_down_per_hour": 0.0,
            },
            lines=_inspection,
            default=True,
            description="A price for each inspection, mended defect and breakdown.",
        ),
        CostModel(
            name="run-overhaul-wait",
            analysis="voyage",
            prices={
                "fuel_per_litre": 0.6,
                "generator_efficiency": 0.4,
                "fuel_mj_per_kg": 40.0,
                "fuel_kg_per_litre": 0.9,
                "overhaul_parts": 300.0,
                "labour_per_hour": 50.0,
                "waiting_per_hour": 0.0,
            },
            lines=_voyage,
            default=True,
            description="Fuel for the motor, labour and parts, and pumping power not available.",
        ),
        CostModel(
            name="expected-failures",
            analysis="voyage",
            prices={"failure": 5000.0},
            lines=lambda used, price: {"failures": used["expected_failures"] * price["failure"]},
            description="The failures expected before each overhaul.",
        ),
    ]
