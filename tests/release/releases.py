"""The releases that `record.py` has recorded here, and the results that they saved."""

from pathlib import Path

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/surface.json"))
DRAWN = [path for release in RELEASES for path in sorted(release.glob("drawn/*.zip"))]
UNDRAWN = [path for release in RELEASES for path in sorted(release.glob("undrawn/*.zip"))]
assert RELEASES and DRAWN and UNDRAWN  # with none, the tests would be skipped


def label(archive):
    return f"{archive.parents[1].name}-{archive.stem}"
