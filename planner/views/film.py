"""Turning a moving figure into a GIF, an MP4 or a window."""

import contextlib
import os
import shutil
import subprocess
import time
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from optimizers.files import replacing
from planner.views.style import styled
from worlds.errors import InputError

Pose = Callable[[int], Sequence[Artist]]

FPS = 20  # divides a GIF's clock of 100 ticks a second
USUAL_SECONDS = 6  # of a film that has no clock of its own
LONGEST = 30  # seconds; a GIF's frames are all held in memory
_DPI = 100
_HOLD_SECONDS = 1.5  # on the last frame, before the loop starts again


@dataclass(frozen=True)
class Film:
    """An animation.

    Attributes:
        stage: Draws all that stays still on a figure, and returns a function that moves the
            other artists to a given frame and returns them.
    """

    frames: int
    stage: Callable[[Figure], Pose]
    fps: int = FPS


def check_target(path: str | os.PathLike[str]) -> None:
    """Refuse a file that cannot be made, so that a caller can ask before any long work."""
    suffix = Path(path).suffix.lower()
    if suffix not in (".gif", ".mp4"):
        raise InputError(f"{path}: an animation's name must end in .gif or .mp4.")
    if suffix == ".mp4" and not shutil.which("ffmpeg"):
        raise InputError(f"{path}: MP4 needs ffmpeg on the PATH. Install it, or write a .gif.")


def save_film(
    film: Film, path: str | os.PathLike[str], progress: Callable[[float], None] = lambda _: None
) -> None:
    """Write `film` as a GIF or an MP4, by the suffix of `path`."""
    check_target(path)
    with styled(), replacing(path) as scratch:
        render = _renderer(film)

        def frames() -> Iterator[Image.Image]:
            for frame in range(film.frames):
                yield render(frame)
                progress((frame + 1) / film.frames)

        if scratch.suffix.lower() == ".gif":
            samples = [render(frame) for frame in (0, film.frames // 2, film.frames - 1)]
            _write_gif(frames(), _palette(samples), film, scratch)
        else:
            _write_mp4(frames(), film, scratch)


def _renderer(film: Film) -> Callable[[int], Image.Image]:
    """Draw the map once; a frame then costs only what moves."""
    figure = Figure(dpi=_DPI)
    canvas = FigureCanvasAgg(figure)
    pose = film.stage(figure)
    for artist in pose(0):
        artist.set_animated(True)
    canvas.draw()
    background = canvas.copy_from_bbox(figure.bbox)

    def render(frame: int) -> Image.Image:
        canvas.restore_region(background)
        for artist in pose(frame):
            figure.draw_artist(artist)
        return Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")

    return render


def _palette(samples: Sequence[Image.Image]) -> Image.Image:
    """One palette for the whole film, or what stays still would flicker."""
    return Image.fromarray(np.vstack([np.asarray(sample) for sample in samples])).quantize(
        255, Image.Quantize.FASTOCTREE
    )


def _write_gif(frames: Iterable[Image.Image], palette: Image.Image, film: Film, path: Path) -> None:
    indexed = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    milliseconds = [1000 / film.fps] * (film.frames - 1) + [1000 * _HOLD_SECONDS]
    duration = milliseconds if film.frames > 1 else milliseconds[0]
    next(indexed).save(path, save_all=True, append_images=indexed, duration=duration, loop=0)


def _write_mp4(frames: Iterator[Image.Image], film: Film, path: Path) -> None:
    first = next(frames)
    source = f"-f rawvideo -pix_fmt rgb24 -s {first.width}x{first.height} -r {film.fps} -i -"
    # Players want even sides and yuv420p.
    filters = "pad=ceil(iw/2)*2:ceil(ih/2)*2:color=white"
    filters += f",tpad=stop_mode=clone:stop_duration={_HOLD_SECONDS}"
    command = ["ffmpeg", "-v", "error", *source.split(), "-vf", filters, "-pix_fmt", "yuv420p"]
    with subprocess.Popen(
        [*command, str(path.resolve())], stdin=subprocess.PIPE, stderr=subprocess.PIPE
    ) as ffmpeg:
        assert ffmpeg.stdin is not None
        with contextlib.suppress(BrokenPipeError):  # ffmpeg's own message, below, says why
            for frame in chain([first], frames):
                ffmpeg.stdin.write(frame.tobytes())
        complaint = ffmpeg.communicate()[1].decode(errors="replace").strip()
    if ffmpeg.returncode:
        raise InputError(f"ffmpeg failed: {complaint[-300:]} Write a .gif instead.")


def check_window() -> None:
    """Refuse --show where matplotlib can open no window."""
    from matplotlib import pyplot

    figure = pyplot.figure()
    interactive = figure.canvas.required_interactive_framework
    pyplot.close(figure)
    if not interactive:
        raise InputError(
            "--show needs a screen and a window toolkit (Tk or Qt). Use --out instead."
        )


def show_film(film: Film) -> None:
    """Play `film` in a window until it is closed."""
    from matplotlib import pyplot
    from matplotlib.animation import FuncAnimation

    def due() -> Generator[int, None, None]:
        """Frames by the clock, so that a slow screen skips some and keeps the pace."""
        began = time.monotonic()
        while (frame := int((time.monotonic() - began) * film.fps)) < film.frames - 1:
            yield frame
        yield film.frames - 1

    with styled():
        figure = pyplot.figure("planner", dpi=_DPI)
        _playing = FuncAnimation(  # it stops if nothing refers to it
            figure,
            film.stage(figure),
            due,
            cache_frame_data=False,
            interval=1000 / film.fps,
            repeat_delay=int(1000 * _HOLD_SECONDS),
        )
        pyplot.show()
