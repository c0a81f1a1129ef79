"""Time and peak memory of reading an AGS4 file and a drawing, at two sizes each."""

import tempfile
from pathlib import Path

import ezdxf
from clustering import peak_mib
from measuring import best_of

from ot_slope.inputs.line import LineFile
from ot_slope.inputs.measured import from_file

_HEAD = """"GROUP","{}"
"HEADING","LOCA_ID",{}
"UNIT","","m",{}
"""


def ags(path, holes):
    """Every row is of the group that is read, or of its strata."""
    with path.open("w") as file:
        file.write(_HEAD.format("GEOL", '"GEOL_TOP","GEOL_BASE","GEOL_LEG"', '"m",""'))
        for hole in range(holes):
            file.write(f'"DATA","BH{hole}","0","5","SAND"\n"DATA","BH{hole}","5","30","CLAY"\n')
        file.write(_HEAD.format("TRIT", '"SAMP_TOP","TRIT_CU","TRIT_REM"', '"kPa",""'))
        for hole in range(holes):
            for depth in range(25):
                su = 50 + (hole + depth) % 21
                file.write(f'"DATA","BH{hole}","{depth}.50","{su}","{"Firm grey clay. " * 4}"\n')
    keys = {"file": str(path), "column": "TRIT_CU", "where": {"GEOL_LEG": "CLAY"}}
    return lambda: abs(from_file(keys, {}).mean - 60) < 0.1


def drawing(path, lines):
    document = ezdxf.new(units=6)
    for x in range(lines):
        document.modelspace().add_line((x, x % 2), (x + 1, (x + 1) % 2))
    document.saveas(path)
    return lambda: len(LineFile(file=str(path)).read({}, False)[0]) == lines + 1


def main():
    with tempfile.TemporaryDirectory() as folder:
        for write, size in (ags, 2000), (ags, 20_000), (drawing, 5000), (drawing, 50_000):
            read = write(path := Path(folder, "file"), size)
            timing = best_of(1, read=read)["read"]
            assert timing.value
            megabytes = path.stat().st_size / 1e6
            print(
                f"{write.__name__} {megabytes:.1f} MB: {timing.cpu:.1f} s, {peak_mib(read):.0f} MiB"
            )


if __name__ == "__main__":
    main()
