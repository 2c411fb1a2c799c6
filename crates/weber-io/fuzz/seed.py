"""Fills `corpus/` with valid files: those of `seeds/`, and the samples of the tests."""

import gzip
import zipfile
from collections.abc import Iterator
from pathlib import Path

HERE = Path(__file__).parent
TARGETS = {
    "binary": [".gpkg", ".xls", ".zip"],
    "document": [".toml"],
    "layer": [".kml"],
    "parquet": [".parquet"],
    "crs": [".prj"],
}


def bundle(archive: Path) -> bytes:
    with zipfile.ZipFile(archive) as files:
        names = [name for name in files.namelist() if not name.startswith(("docProps", "xl/theme", "Thumbnails"))]
        return b"".join(b"\n@@" + name.encode() + b"\n" + files.read(name) for name in names)


def seeds() -> Iterator[tuple[str, str, bytes]]:
    for file in HERE.glob("seeds/*/*"):
        yield file.parent.name, file.name, file.read_bytes()
    yield "binary", "table.gz", gzip.compress((HERE / "seeds/table/planner").read_bytes())
    for release in sorted((HERE.parents[2] / "tests/releases").glob("*/files")):
        results = [file for file in sorted(release.glob("*.json")) if b'"centers"' in file.read_bytes()]
        for pair in zip(results[::2], results[1::2], strict=False):
            contents = b"".join(b"\n@@" + file.name.encode() + b"\n" + file.read_bytes() for file in pair)
            yield "compare", f"{release.parent.name}-{pair[0].stem}", contents
    for file in filter(Path.is_file, (HERE.parent / "tests/read/data").rglob("*")):
        yield from ((target, file.name, file.read_bytes()) for target, ends in TARGETS.items() if file.suffix in ends)
        if zipfile.is_zipfile(file):
            yield "package", file.name, bundle(file)


if __name__ == "__main__":
    for target, name, contents in seeds():
        (HERE / "corpus" / target).mkdir(parents=True, exist_ok=True)
        for choice in range(12 if target == "table" else 4):
            (HERE / "corpus" / target / f"{name}-{choice}").write_bytes(contents + bytes([choice]))
