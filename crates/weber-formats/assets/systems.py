"""Writes systems.tsv from the database of PROJ. README.md beside this file describes the table."""

import math
import re
import sqlite3
import warnings
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import pyproj
from pyproj.crs import CoordinateOperation

DATABASE = sqlite3.connect(Path(pyproj.datadir.get_data_dir()) / "proj.db")
# Codes from this one upwards belong to Esri, not to EPSG.
ESRI = 37000
WGS84, ETRS89 = 6326, 6258
# Parts of a PROJ string that have a column of their own, or that say nothing about the horizontal position.
APART = re.compile("a|b|R|rf|f|ellps|datum|towgs84|nadgrids|geoidgrids|pm|v?units|v?to_meter|no_defs|type|wktext")
# The projections that proj4rs computes as PROJ does, and the variants of them that it does not.
COMPUTED = re.compile(
    "aea|aeqd|cass|cea|eqc|eqdc|eqearth|krovak|laea|lcc|[ost]?merc|somerc|mill|moll|poly|robin|sinu|sterea?|utm"
)
VARIANTS = {"R_A", "guam", "hyperbolic"}
DEFAULTS = {"x_0=0", "y_0=0", "lon_0=0", "k=1", "k_0=1"}


class System(NamedTuple):
    """A system as it is stored in the table."""

    code: int
    definition: tuple[str, str, str]
    datum: int
    rank: tuple[bool, bool]
    name: str


def number(value: float) -> str:
    """A number with only its significant digits."""
    return f"{value + 0:.15g}"


def key(name: str) -> str:
    """A name, normalised so that its spellings compare equal."""
    return re.sub("[^a-z0-9+]", "", name.lower().removeprefix("d_")).removesuffix("ensemble")


def datums() -> dict[int, int]:
    """For each geodetic system, its datum. Datums that differ only in their prime meridian are merged."""
    rows = DATABASE.execute("select code, datum_code from geodetic_crs where auth_name in ('EPSG', 'ESRI')")
    own = {int(code): int(datum) for code, datum in rows if str(datum).isdigit()}
    rotations = """select source_crs_code, target_crs_code from other_transformation
        where method_code = 9601 and auth_name = 'EPSG'"""
    # The twin of "MGI (Ferro)" is "MGI". EPSG also rotates it into MGI 1901, but its own grids are all Austrian.
    twins = """select a.code, b.code from geodetic_crs a, geodetic_crs b where a.name like b.name || ' (%)'
        and a.auth_name = 'EPSG' and b.auth_name = 'EPSG' and a.type = b.type order by b.deprecated desc"""
    pairs = DATABASE.execute(rotations).fetchall() + DATABASE.execute(twins).fetchall()
    greenwich = {
        own[a]: own[b]
        for a, b in pairs
        if pyproj.CRS(a).prime_meridian.longitude != 0 and pyproj.CRS(b).prime_meridian.longitude == 0
    }
    return {code: greenwich.get(datum, datum) for code, datum in own.items()}


def projection(crs: pyproj.CRS) -> str:
    """The PROJ string of a projected system, without its datum and unit; `plane` if it cannot be computed."""
    try:
        parts = [part.removeprefix("+") for part in crs.to_proj4().split()]
    except pyproj.exceptions.CRSError:
        return "plane"
    values = dict(part.partition("=")[::2] for part in parts)
    if not COMPUTED.fullmatch(values["proj"]) or VARIANTS & values.keys():
        return "plane"
    kept = [part for part in parts if not APART.fullmatch(part.partition("=")[0]) and part not in DEFAULTS]
    # Web Mercator and a few others apply the formulas of a sphere to the latitudes of an ellipsoid.
    radius = values.get("R") or (values.get("a") if values.get("a") == values.get("b") else None)
    if radius and crs.ellipsoid.inverse_flattening:
        kept.append(f"R={radius}")
    return " ".join(kept).removeprefix("proj=").replace("k=-1", "axis=wsu")


def geodetic_code(authority: str, code: int) -> int:
    """The geodetic system that a compound or projected one is based on; 0 if it has no code."""
    bases = """select horiz_crs_auth_name, horiz_crs_code from compound_crs where auth_name = ?1 and code = ?2 union
        select geodetic_crs_auth_name, geodetic_crs_code from projected_crs where auth_name = ?1 and code = ?2"""
    base = DATABASE.execute(bases, (authority, code)).fetchone()
    return geodetic_code(*base) if base else code or 0


def system(authority: str, code: int, datum_of: dict[int, int]) -> System:
    """The horizontal part of a system."""
    whole = pyproj.CRS.from_authority(authority, code)
    crs = whole.sub_crs_list[0] if whole.is_compound else whole
    if not (crs.is_geographic or crs.is_projected):
        kind = "geocentric" if crs.is_geocentric else "vertical" if crs.is_vertical else "plane"
        return System(code, (kind, "1", "0"), 0, (False, False), "")
    unit = crs.axis_info[0].unit_conversion_factor
    meridian = math.degrees(crs.prime_meridian.longitude * crs.prime_meridian.unit_conversion_factor)
    kind, unit = ("longlat", math.degrees(unit)) if crs.is_geographic else (projection(crs), unit)
    base = geodetic_code(authority, code)
    minor = whole.is_deprecated or len(whole.axis_info) > 2
    aliases = """select alt_name from alias_name
        where table_name in ('geodetic_crs', 'projected_crs') and auth_name = ? and code = ? and source = 'ESRI'"""
    name = next((name for (name,) in DATABASE.execute(aliases, (authority, code))), crs.name)
    rank = (minor, crs.is_projected and crs.axis_info[0].direction == "north")
    return System(code, (kind, f"{unit:.14g}", f"{meridian:.12g}"), datum_of.get(base, 0), rank, key(name))


def system_lines(systems: list[System]) -> list[str]:
    """One line for each definition. Among equal systems, the most commonly used comes first."""
    groups: dict[tuple[str, str, str], dict[int, list[System]]] = defaultdict(lambda: defaultdict(list))
    for each in sorted(systems, key=lambda each: (each.code >= ESRI, each.rank, each.code)):
        groups[each.definition][each.datum].append(each)
    lines = []
    for definition, by_datum in sorted(groups.items()):
        entries = []
        for datum, same in sorted(by_datum.items()):
            # A name is kept only where the definition does not identify the system.
            usual = "" if definition[0] == "plane" else same[0].name
            codes = [f"{s.code}={s.name}" if s.name != usual and not s.rank[0] else str(s.code) for s in same]
            entries.append(f"{datum}:{','.join(codes)}")
        lines.append("\t".join(["system", *definition, " ".join(entries)]))
    return lines


def datum_lines(datum_of: dict[int, int]) -> list[str]:
    """One line for each datum, with the names of its variants."""
    names, shapes = defaultdict(set), {}
    rows = "select auth_name, code, datum_auth_name, datum_code from geodetic_crs where auth_name in ('EPSG', 'ESRI')"
    aliases = """select name from geodetic_datum where auth_name = ?1 and code = ?2 union
        select alt_name from alias_name
        where table_name = 'geodetic_datum' and auth_name = ?1 and code = ?2 and source = 'ESRI'"""
    for authority, code, *own in DATABASE.execute(rows).fetchall():
        if datum := datum_of.get(int(code)):
            ellipsoid = pyproj.CRS.from_authority(authority, code).ellipsoid
            a, b = ellipsoid.semi_major_metre, ellipsoid.semi_minor_metre
            shapes[datum] = [number(a), number(ellipsoid.inverse_flattening or (a / (a - b) if a > b else 0))]
            names[datum] |= {key(name) for (name,) in DATABASE.execute(aliases, own)}
    return ["\t".join(["datum", str(code), *shapes[code], " ".join(sorted(names[code]))]) for code in sorted(shapes)]


def helmert(shift: CoordinateOperation) -> list[float]:
    """The values of `towgs84`, in metres, seconds of arc and parts per million. pyproj leaves each in its own unit."""
    # `towgs84` rotates the position vector, whereas these methods rotate the coordinate frame.
    sense = -1 if shift.method_code in ("9607", "1032") else 1
    units = [1.0] * 3 + [sense * math.radians(1 / 3600)] * 3 + [1e-6]
    parts = zip(shift.towgs84, shift.params, units, strict=False)
    return [value * parameter.unit_conversion_factor / unit for value, parameter, unit in parts]


def shift_lines(datum_of: dict[int, int]) -> list[str]:
    """One line for each Helmert shift to WGS 84. If there is none, a shift to ETRS89 is used, with 1 m more error."""
    rows = DATABASE.execute(
        """select code, source_crs_code, target_crs_code from helmert_transformation
        where auth_name = 'EPSG' and not deprecated and accuracy < 999
        and method_code in (9603, 9606, 9607, 1031, 1032, 1033)
        and code not in (select superseded_code from supersession where superseded_auth_name = 'EPSG'
            and replacement_table_name = 'helmert_transformation' and same_source_target_crs) order by code"""
    )
    found: dict[int, dict[int, list[str]]] = defaultdict(lambda: defaultdict(list))
    for code, source, target in rows.fetchall():
        source, target, shift = datum_of[source], datum_of[target], CoordinateOperation.from_epsg(code)
        if target in (WGS84, ETRS89) and source != WGS84:
            area = " ".join(map(number, shift.area_of_use.bounds))
            accuracy = number(shift.accuracy + (target == ETRS89))
            values = ",".join(f"{value + 0:.10g}" for value in helmert(shift))
            found[source][target].append("\t".join(["shift", str(source), area, accuracy, values]))
    return [line for _, by_target in sorted(found.items()) for line in by_target[WGS84] or by_target[ETRS89]]


def main() -> None:
    """Writes the table beside this file."""
    warnings.simplefilter("ignore")
    datum_of = datums()
    codes = DATABASE.execute("select auth_name, code from crs_view where auth_name in ('EPSG', 'ESRI')").fetchall()
    own = [(authority, int(code)) for authority, code in codes if authority == "EPSG" or int(code) >= ESRI]
    systems = [system(authority, code, datum_of) for authority, code in own]
    lines = datum_lines(datum_of) + shift_lines(datum_of) + system_lines(systems)
    Path(__file__).with_name("systems.tsv").write_text("\n".join(lines) + "\n", encoding="ascii")


if __name__ == "__main__":
    main()
