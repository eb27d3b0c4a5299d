"""Headers, job words and abbreviations of common planned-maintenance exports."""

from dss import LogFormat, hookimpl
from dss_log_formats.marine import MARINE
from dss_log_formats.systems import COMMON, MAXIMO, SAP


@hookimpl
def dss_log_formats() -> list[LogFormat]:
    return [COMMON, SAP, MAXIMO, MARINE]
