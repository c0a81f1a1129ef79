"""The one line or polygon on a layer of a DXF drawing."""

import io
import logging
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from ot_slope.dual import Array
from ot_slope.errors import StudyError, first_few, suggest

MAX_ENTITIES = 200_000  # once its blocks are exploded
_LINES = ("LINE", "LWPOLYLINE", "POLYLINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE")
_UNITS = {0: "", 1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 7: "km", 10: "yd", 14: "dm", 21: "ft"}
_TOUCHING, _STRAIGHT = 1e-6, 1e-3  # of the line's size
_ENTITY = re.compile(rb"\n *0\n(?!VERTEX|SEQEND|ATTRIB)[A-Z]")
# Programs that write DXF by hand leave out the marks that ezdxf needs.
_BARE = re.compile(
    rb"(\n\s*0\s*\nLWPOLYLINE\s*\n)((?: *(?:5|6|8|62|330) *\r?\n.*\n)*)(?= *(?:90|70|10)\s)"
)


def dxf_line(content: bytes, layer: str | None) -> tuple[Array, str]:
    """Its points, as rows of x, y and z, and the drawing's unit if it has one."""
    from ezdxf import decode_dxf_unicode, path

    logger = logging.getLogger("ezdxf")
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        drawing, layers = _drawing(content), dict[str, list[Any]]()
        _check_count(_count(drawing.modelspace(), {}, 0))
        for name, entity in _exploded(drawing.modelspace(), "0"):
            if entity.dxftype() in _LINES:
                layers.setdefault(decode_dxf_unicode(name).upper(), []).append(entity)
        name = _chosen(layers, layer)
        paths = [path.make_path(entity) for entity in layers[name]]
        size = float(np.linalg.norm(path.bbox(paths, fast=True).size))
        pieces = [
            np.array(list(each.flattening(_STRAIGHT * size, 2))) for each in paths if len(each)
        ]
        unit = _UNITS.get(drawing.header.get("$INSUNITS", 0), "another unit")
    except StudyError:
        raise
    except Exception as error:  # ezdxf raises many kinds on a damaged file
        raise StudyError(f"cannot be read as DXF: {error or type(error).__name__}") from None
    finally:
        logger.setLevel(level)
    if not (pieces and 0 < size < np.inf):
        raise StudyError(f"the layer {name} has no line of any length")
    return _joined(pieces, _TOUCHING * size, name), unit * (b"$INSUNITS" in content)


def _drawing(content: bytes) -> Any:
    from ezdxf.document import Drawing
    from ezdxf.filemanagement import dxf_stream_info
    from ezdxf.lldxf.tagger import binary_tags_loader

    if content.startswith(b"AutoCAD Binary"):
        return Drawing.load(binary_tags_loader(content))
    content = re.sub(rb"\r+\n?", b"\n", content.removeprefix(b"\xef\xbb\xbf"))
    if not content.rstrip(b"\x1a \n").endswith(b"EOF"):
        last = content.count(b"\n") + 1
        raise StudyError(f"it breaks off at line {last}, with no EOF")
    entities = content.partition(b"\nENTITIES\n")[2].partition(b"\nENDSEC\n")[0]
    _check_count(len(_ENTITY.findall(entities)))  # as loading them takes long
    content = _BARE.sub(rb"\g<1>\g<2>100\nAcDbEntity\n\g<2>100\nAcDbPolyline\n", content)
    encoding = dxf_stream_info(io.StringIO(content.decode("latin-1"))).encoding
    return Drawing.read(io.StringIO(content.decode(encoding, "replace")))


def _check_count(count: int) -> None:
    if count > MAX_ENTITIES:
        raise StudyError(f"it has over {MAX_ENTITIES:,} entities, which is the limit")


def _count(entities: Any, blocks: dict[str, int], depth: int) -> int:
    """How many there would be once exploded; `blocks` keeps the counts so far."""
    if depth > 20:
        raise StudyError("its blocks are nested too deeply")
    names = []
    for insert in entities.query("INSERT"):
        names.append(name := insert.dxf.name)
        if name not in blocks:
            blocks[name] = (
                0 if insert.block() is None else _count(insert.block(), blocks, depth + 1)
            )
    return len(entities) + sum(blocks[name] for name in names)


def _exploded(entities: Any, outer: str) -> Iterator[tuple[str, Any]]:
    """Each with its layer: within a block, layer 0 stands for the block's own."""
    for entity in entities:
        layer = entity.dxf.get("layer", "0") if entity.dxf.is_supported("layer") else "0"
        layer = outer if layer == "0" else layer
        yield layer, entity
        if entity.dxftype() == "INSERT":
            yield from _exploded(entity.virtual_entities(), layer)


def _chosen(layers: dict[str, list[Any]], layer: str | None) -> str:
    if not layers:
        raise StudyError("it has no lines")
    if layer is None and len(layers) > 1:
        raise StudyError(f"name one of its layers as `layer`: {first_few(list(layers), 30)}")
    if layer is not None and layer.upper() not in layers:
        raise StudyError(f"no layer {layer!r} has a line; {suggest(layer.upper(), layers)}")
    return next(iter(layers)) if layer is None else layer.upper()


def _joined(pieces: list[Array], near: float, layer: str) -> Array:
    """End to end, whichever way and in whatever order they were drawn."""
    import shapely
    from scipy.spatial import KDTree

    ends = np.array([piece[i] for piece in pieces for i in (0, -1)])
    firsts = [min(own) for own in KDTree(ends).query_ball_point(ends, near)]
    distinct = {}
    for piece, pair in zip(pieces, ends[firsts].reshape(-1, 2, 3), strict=True):
        piece[[0, -1]] = pair
        if np.ptp(piece, axis=0).max() > near:
            distinct[min(piece.tobytes(), piece[::-1].tobytes())] = piece
    if len(distinct) == 1:
        return next(iter(distinct.values()))
    # Shapely joins by x and y alone, so a section drawn in x and z is turned first.
    order = [0, 2, 1] if np.ptp(np.vstack(pieces)[:, 1]) < near else [0, 1, 2]
    lines = shapely.MultiLineString([piece[:, order] for piece in distinct.values()])
    parts = shapely.get_parts(shapely.line_merge(lines))
    if len(parts) != 1:
        x, y = parts[0].coords[-1][:2]
        raise StudyError(
            f"the layer {layer} has {len(parts)} separate lines, one of which ends at "
            f"({x:.6g}, {y:.6g}); join them, or give each its own layer"
        )
    return shapely.get_coordinates(parts[0], include_z=True)[:, order]
