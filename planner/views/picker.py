"""A window in which poses are picked on a map, and which then shows their plan."""

import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple

import matplotlib
import matplotlib.pyplot as plt
from matplotlib.backend_bases import MouseButton, MouseEvent
from matplotlib.figure import Figure

from planner.results.plan import Plan
from planner.views.layout import add_axes, arrange
from planner.views.lettering import LetteredFigure
from planner.views.map import draw_world, padded
from planner.views.picture import draw_plan
from planner.views.style import GOAL, INK, START, styled
from planner.views.terrain import draw_terrain
from worlds.errors import InputError
from worlds.scenario import Scenario

TOOLKITS = ("macosx", "qtagg", "gtk4agg", "gtk3agg", "tkagg", "wxagg")  # in Matplotlib's order
LEAST_DRAG = 8  # pixels; anything shorter is a click
MARKS = {"start": ("o", START), "via": ("D", INK), "goal": ("s", GOAL)}
HINT = "Drag to give a heading, or click for none. Shift: a via point. Esc: start over. Q: quit."


class Pick(NamedTuple):
    """The start, a via point or the goal: X,Y as a flag takes it, and whole degrees or None."""

    role: str
    point: str
    heading: int | None


@contextmanager
def window(scenario: Scenario) -> Iterator["Picker"]:
    """Open a window on the scenario's map. Raises `InputError` where none can be opened."""
    with styled():
        figure = _figure_on_screen()
        try:
            yield Picker(figure, scenario)
        finally:
            plt.close(figure)


def _figure_on_screen() -> Figure:
    for backend in (matplotlib.get_backend(), *TOOLKITS):
        with suppress(Exception):  # each toolkit has its own way to fail
            plt.switch_backend(backend)
            figure = plt.figure(FigureClass=LetteredFigure)
            if figure.canvas.required_interactive_framework:
                return figure
            plt.close(figure)
    raise InputError(
        "--pick needs a screen, and a toolkit such as Tk (python3-tk) or PyQt6. Without them, read "
        "the points off the picture that `planner check` draws, and give --start and --goal."
    )


class Picker:
    """The map is the figure's first axes, whether or not it shows a plan."""

    def __init__(self, figure: Figure, scenario: Scenario) -> None:
        self._figure, self._scenario, self._is_open = figure, scenario, True
        self._canvas: Any = figure.canvas
        self._ends: list[str] = []  # those asked for; none while there is nothing to pick
        self._picks: list[Pick] = []
        self._drag: tuple[MouseEvent, Any] | None = None
        self._show_map()
        self._canvas.mpl_connect("button_press_event", self._on_press)
        self._canvas.mpl_connect("motion_notify_event", self._on_move)
        self._canvas.mpl_connect("button_release_event", self._on_release)
        self._canvas.mpl_connect("key_press_event", self._on_key)
        self._canvas.mpl_connect("close_event", self._on_close)
        figure.show()

    def pick(self, ends: list[str], news: str = "") -> list[Pick]:
        """Wait for these of "start" and "goal", and via points. Empty once the window closes."""
        self._ends, self._picks = ends, []
        if self._is_open:
            self._say(f"{news} Pick the {ends[0]}.".strip())
            self._canvas.start_event_loop(0)
        return self._picks if self._is_open else []

    def stay_alive(self) -> None:
        """Answer the window system during a search, which closing the window interrupts."""
        self._canvas.flush_events()
        if not self._is_open:
            raise KeyboardInterrupt

    def show(self, plan: Plan | None) -> None:
        """Show a plan, or else the bare map."""
        if plan is None:
            return self._show_map()
        self._figure.clear()
        draw_plan(self._figure, plan)
        self._finish_page()

    def _show_map(self) -> None:
        self._figure.clear()
        layout = arrange(padded(self._scenario.world.bounds), 0)
        self._figure.set_size_inches(layout.size)
        axes = add_axes(self._figure, layout.map)
        draw_world(axes, self._scenario.world)
        draw_terrain(axes, self._scenario.terrain, self._scenario.world)
        self._figure.text(0.5, 1 - 0.65 / layout.size[1], HINT, ha="center", size=8)
        self._finish_page()

    def _finish_page(self) -> None:
        self._axes, self._drag = self._figure.axes[0], None
        self._prompt = self._figure.text(0.5, 0.995, "", ha="center", va="top", wrap=True)

    def _say(self, text: str) -> None:
        self._prompt.set_text(text)
        self._canvas.draw()
        self._canvas.manager.set_window_title(f"planner: {text}")

    def _missing(self) -> list[str]:
        return [end for end in self._ends if all(pick.role != end for pick in self._picks)]

    def _on_press(self, event: Any) -> None:
        is_free = not self._canvas.widgetlock.locked()  # the toolbar's zoom and pan hold the lock
        is_on_map = event.inaxes is self._axes and event.button == MouseButton.LEFT
        if is_free and is_on_map and self._missing():
            place = event.xdata, event.ydata
            style = {"arrowstyle": "-|>", "color": INK, "shrinkA": 0, "shrinkB": 0}
            self._drag = event, self._axes.annotate("", place, place, arrowprops=style, zorder=7)

    def _on_move(self, event: Any) -> None:
        if self._drag is not None:
            self._drag[1].xy = self._place(event.x, event.y)
            self._canvas.draw_idle()

    def _on_release(self, event: Any) -> None:
        if self._drag is None or event.button != MouseButton.LEFT:
            return
        (press, arrow), self._drag = self._drag, None
        (x, y), (to_x, to_y) = self._place(press.x, press.y), self._place(event.x, event.y)
        heading: int | None = round(math.degrees(math.atan2(to_y - y, to_x - x)))
        if math.dist((press.x, press.y), (event.x, event.y)) < LEAST_DRAG:
            heading = None
            arrow.remove()
        role = "via" if "shift" in press.modifiers else self._missing()[0]
        pixel = abs(self._place(press.x + 1, press.y)[0] - x)
        digits = max(math.ceil(-math.log10(pixel)), 0)  # as many as tell one pixel from the next
        self._picks.append(Pick(role, f"{x:.{digits}f},{y:.{digits}f}", heading))
        marker, colour = MARKS[role]
        self._axes.plot(x, y, marker, color=colour, mec="white", ms=8, zorder=7)
        if missing := self._missing():
            self._say(f"Picked {self._picks[-1].point}. Pick the {missing[0]}.")
        else:
            self._say("Planning...")
            self._canvas.stop_event_loop()

    def _place(self, x: float, y: float) -> list[float]:
        """The world's coordinates at a pixel, even one outside the map."""
        return self._axes.transData.inverted().transform((x, y)).tolist()

    def _on_key(self, event: Any) -> None:
        if event.key == "escape" and self._missing():
            self._picks.clear()
            self._show_map()
            self._say(f"Pick the {self._ends[0]}.")

    def _on_close(self, _: object) -> None:
        self._is_open = False
        self._canvas.stop_event_loop()
