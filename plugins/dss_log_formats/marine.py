"""How ships' engineers name and abbreviate their machinery."""

from dss import LogFormat
from dss_log_formats.lists import lists

# Strokes and points between single letters do not count, so 'dg' is also D/G and D.G.
_SYNONYMS = {
    "main engine": "me",
    "auxiliary": "aux, auxy, auxilliary, auxillary",
    "engine": "eng",
    "generator": "gen",
    "auxiliary engine": """ae, dg, ge, generator engine, diesel generator, genset, generator set,
        auxiliary diesel, main generator, auxiliary engine engine, auxiliary auxiliary engine,
        main auxiliary engine, auxiliary generator engine, diesel generator engine""",
    "emergency": "emcy, emerg, emgcy, emgy, emy",
    "emergency generator": "edg, emergency auxiliary engine",
    "pump": "pp, pmp",
    "compressor": "comp, compr",
    "purifier": "separator, purif, sep",
    "cooler": "clr",
    "cooling": "cool, clg",
    "circulating": "circ, circulation",
    "transfer": "trans, transf",
    "starting air": "start air",
    "sea water": "sw, seawater",
    "cooling sea water": "csw",
    "fresh water": "fw, freshwater",
    "cooling fresh water": "cfw",
    "fresh water generator": "fwg",
    "jacket cooling water": "jcw",
    "jacket water": "jw",
    "low temperature": "lt, low temp",
    "high temperature": "ht, high temp",
    "lubricating oil": "lo, lube oil, lub oil, luboil, lubeoil",
    "fuel oil": "fo",
    "heavy fuel oil": "hfo",
    "diesel oil": "do, mdo",
    "general service": "gs",
    "engine room": "er",
    "air conditioning": "ac, aircon, air con, air conditioner",
    "refrigerating": "refrigeration, reefer, fridge",
    "oily water purifier": "ows",
    "sewage treatment plant": "stp",
    "bow thruster": "bowthruster",
    "stern tube": "sterntube",
    "stern tube lubricating oil": "st lo",
    "main air compressor": "mac",
    "turbocharger": "tc, turbo charger",
    "steering gear": "steering gears, strg gear",
    "port": "ps, portside, port side",
    "starboard": "stbd, stb, sb, ss, starboard side, stbd side",
    "forward": "fwd, fore",
    "centre": "center, ctr",
}

_WORDS = {
    "filler": """and, the, of, for, run hour, run hours, running hours, running hour, run hrs, running hrs,
        rh, hour meter""",
    "side": "port, starboard, forward, aft, centre, inboard, outboard, upper, lower",
    "neutral": "main, cooling, water, plant, unit, set, system, electric, marine",
    "distinguishing": """emergency, deck, domestic, hydrophore, auxiliary, lifeboat, rescue, boat, standby,
        spare, control, service, working, topping""",
    "machine": """motor, cooler, heater, filter, tank, pump, valve, fan, turbocharger, governor, blower,
        purifier, compressor, generator, starter, panel, alternator, brake, winch""",
    "vessel-prefix": "mv, mt, ms, ss, m v, m t, m s, s s",
}

MARINE = LogFormat(
    name="marine-names",
    description="Abbreviations and sides in the names of ships' machinery.",
    synonyms=lists(_SYNONYMS),
    words=lists(_WORDS),
)
