"""PNG and SVG from one pass over a figure's artists, which is most of the cost of either."""

import io
import math
import struct
import zlib
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.backend_bases import GraphicsContextBase, RendererBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.backends.backend_svg import RendererSVG
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D, Bbox, TransformedPath

POINTS_PER_INCH = 72  # the figure's own dpi must be this, as SVG's is
# Windows and macOS lack Matplotlib's font, but have one with the same widths.
_FONT = "font-family: 'DejaVu Sans'"
_WITH_STAND_INS = f"{_FONT}, Verdana, sans-serif"
_text_size = lru_cache(4096)(text_to_path.get_text_width_height_descent)


class TwoFormats(RendererBase):
    """Passes each stroke on to Matplotlib's SVG renderer as it is, and to Agg enlarged."""

    def __init__(self, inches: tuple[float, float], dpi: int, mark: str) -> None:
        super().__init__()
        self._dpi, self._mark, self._zoom = dpi, mark, dpi / POINTS_PER_INCH
        self._to_pixels, self._text = Affine2D().scale(self._zoom), io.StringIO()
        self.width, self.height = (POINTS_PER_INCH * side for side in inches)
        metadata = {"Creator": mark, "Date": None}
        self._svg: Any = RendererSVG(
            self.width, self.height, self._text, None, dpi, metadata=metadata
        )
        self._agg: Any = RendererAgg(round(dpi * inches[0]), round(dpi * inches[1]), dpi)
        self._raster: Any = None
        self.cuts_text = False  # whether any text has run off the figure

    def png(self) -> bytes:
        """With no filter on its rows: choosing them takes Pillow three times as long."""
        pixels = np.asarray(self._agg.buffer_rgba())
        height, width, _ = pixels.shape
        rows = np.zeros((height, 1 + 4 * width), np.uint8)
        rows[:, 1:] = pixels.reshape(height, -1)
        per_metre = round(self._dpi / 0.0254)
        chunks = (
            b"IHDR" + struct.pack(">2I5B", width, height, 8, 6, 0, 0, 0),
            b"tEXtSoftware\0" + self._mark.encode(),
            b"pHYs" + struct.pack(">2IB", per_metre, per_metre, 1),
            b"IDAT" + zlib.compress(rows.data, 1),
            b"IEND",
        )
        return b"\x89PNG\r\n\x1a\n" + b"".join(
            struct.pack(">I", len(own) - 4) + own + struct.pack(">I", zlib.crc32(own))
            for own in chunks
        )

    def svg(self) -> bytes:
        self._svg.finalize()
        return self._text.getvalue().replace(_FONT, _WITH_STAND_INS).encode()

    def draw_path(self, gc: Any, path: Any, transform: Any, rgbFace: Any = None) -> None:
        enlarged = self._enlarged(gc), path, transform + self._to_pixels, rgbFace
        self._agg.draw_path(*enlarged)
        if self._raster:
            self._raster.draw_path(*enlarged)
        else:
            self._svg.draw_path(gc, path, transform, rgbFace)

    def start_rasterizing(self) -> None:
        """Paths then go into the SVG as one image, as a fine mesh must."""
        self._raster = RendererAgg(self._agg.width, self._agg.height, self._dpi)

    def stop_rasterizing(self) -> None:
        self._svg.draw_image(self.new_gc(), 0, 0, np.asarray(self._raster.buffer_rgba())[::-1])
        self._raster = None

    def draw_markers(
        self, gc: Any, marker: Any, size: Any, path: Any, place: Any, rgbFace: Any = None
    ) -> None:
        self._svg.draw_markers(gc, marker, size, path, place, rgbFace)
        size, place = size + self._to_pixels, place + self._to_pixels
        self._agg.draw_markers(self._enlarged(gc), marker, size, path, place, rgbFace)

    def draw_text(
        self,
        gc: Any,
        x: float,
        y: float,
        s: str,
        prop: FontProperties,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        """`y` is measured down from the top."""
        text = s, prop, angle, ismath, mtext
        self._svg.draw_text(gc, x, y, *text)
        self._agg.draw_text(self._enlarged(gc), self._zoom * x, self._zoom * y, *text)
        width, height, descent = _text_size(s, prop.copy(), ismath)
        turn = complex(math.cos(math.radians(angle)), math.sin(math.radians(angle)))
        for corner in (-1j * descent * turn, complex(width, height - descent) * turn):
            inside = 0 <= x + corner.real <= self.width and 0 <= y - corner.imag <= self.height
            self.cuts_text |= not inside

    def draw_image(self, gc: Any, x: float, y: float, im: Any, transform: Any = None) -> None:
        """Matplotlib gives no `transform` to a renderer that does not ask for it."""
        self._svg.draw_image(gc, x, y, im)
        self._agg.draw_image(self._enlarged(gc), self._zoom * x, self._zoom * y, im)

    def get_image_magnification(self) -> float:
        return self._zoom

    def get_text_width_height_descent(self, s: str, prop: FontProperties, ismath: Any) -> Any:
        return _text_size(s, prop, ismath)

    def get_canvas_width_height(self) -> tuple[float, float]:
        return self.width, self.height

    def _enlarged(self, gc: Any) -> GraphicsContextBase:
        """Its clipping is in the figure's units; widths and dashes are in points anyway."""
        box, (path, transform) = gc.get_clip_rectangle(), gc.get_clip_path()
        own = GraphicsContextBase()
        own.copy_properties(gc)
        own.set_clip_rectangle(box and Bbox(self._zoom * box.get_points()))
        own.set_clip_path(path and TransformedPath(path, transform + self._to_pixels))
        return own
