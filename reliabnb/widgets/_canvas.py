"""One figure, drawn again and again into a PNG.

Most of the cost of a small plot is making its axes and ticks and working out its layout. So the
axes are kept, only what was drawn on them is removed, and the margins are fixed.
"""

import io
from collections.abc import Callable

from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.transforms import Bbox
from PIL import Image

from reliabnb.plots._style import Picture


class Canvas:
    def __init__(
        self, size: tuple[float, float], margins: tuple[float, float, float, float]
    ) -> None:
        left, bottom, right, top = margins
        self.figure = Picture(figsize=size, dpi=100, facecolor="white", layout="none")
        self._agg = FigureCanvasAgg(self.figure)
        self.ax = self.figure.add_axes((left, bottom, 1 - left - right, 1 - bottom - top))

    def render(self, draw: Callable[[Axes], object]) -> bytes:
        self._wipe()
        draw(self.ax)
        self._agg.draw()
        png = io.BytesIO()
        pixels = Image.frombuffer("RGBA", self._agg.get_width_height(), self._agg.buffer_rgba())
        pixels.convert("RGB").save(png, "png", compress_level=1)
        return png.getvalue()

    def _wipe(self) -> None:
        ax = self.ax
        for artist in [*ax.lines, *ax.collections, *ax.patches, *ax.texts, *ax.images, *ax.artists]:
            artist.remove()
        if legend := ax.get_legend():
            legend.remove()
        ax.containers.clear()
        ax.dataLim.set_points(Bbox.null().get_points())
        ax.relim()
        ax.set_autoscale_on(True)
