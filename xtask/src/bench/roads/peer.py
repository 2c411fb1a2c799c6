"""Computes a table by car with OSRM, for the section `roads`.

Usage: peer.py ch|mld|shortest MAP SITES POINTS FOLDER. The files of sites and points have the columns id, lon and lat.
It prints JSON: OSRM's version, the seconds that it took from the map to the table, and the table, with a row for each
site. `ch` and `mld` are OSRM's two pipelines, and give seconds. `shortest` minimises length, and gives metres.
"""

import csv
import json
import shutil
import subprocess
import sys
import time
from importlib.metadata import version
from pathlib import Path

import osrm

HOME = Path(osrm.__file__).parent


def positions(path: str) -> list[tuple[float, float]]:
    with open(path) as file:
        return [(float(row["lon"]), float(row["lat"])) for row in csv.DictReader(file)]


def main() -> None:
    pipeline, source, sites_file, points_file, scratch = sys.argv[1:]
    folder = Path(scratch)
    shutil.copytree(HOME / "share/profiles", folder, dirs_exist_ok=True)
    shutil.copyfile(source, folder / "map.osm.pbf")
    if pipeline == "shortest":
        # The last assignment to a field of a Lua table counts.
        text = (folder / "car.lua").read_text()
        (folder / "car.lua").write_text(text.replace("-- weight_name ", "weight_name "))
    sites, points = positions(sites_file), positions(points_file)

    start = time.perf_counter()
    steps = ["partition", "customize"] if pipeline == "mld" else ["contract"]
    for step in [["extract", "-p", "car.lua", "map.osm.pbf"], *([step, "map.osrm"] for step in steps)]:
        subprocess.run([HOME / "bin" / f"osrm-{step[0]}", *step[1:]], cwd=folder, check=True, capture_output=True)
    router = osrm.OSRM(
        storage_config=str(folder / "map.osrm"),
        algorithm="MLD" if pipeline == "mld" else "CH",
        use_shared_memory=False,
    )
    annotation = "distance" if pipeline == "shortest" else "duration"
    query = osrm.TableParameters(
        coordinates=sites + points,
        sources=list(range(len(sites))),
        destinations=list(range(len(sites), len(sites) + len(points))),
        annotations=[annotation],
    )
    answer = router.Table(query)
    seconds = time.perf_counter() - start
    table = [list(row) for row in answer[annotation + "s"]]
    print(json.dumps({"version": version("osrm-bindings"), "seconds": seconds, "table": table}))


if __name__ == "__main__":
    main()
