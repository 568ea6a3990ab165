"""Limits that a curve may start out breaking, and that it is made to keep by an exact penalty."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from planner.smoothing.merit import Rows
from planner.smoothing.spline import Spline
from worlds.lanes import Lanes, Margins
from worlds.space.vectors import dot
from worlds.world import Array

AIM, ALLOW = 0.992, 0.998  # shares of the curvature limit: aimed for, and not yet penalised
# Shares of the limit from which curvature gets a row: at any node, and at the ends of spans.
NEAR_LIMIT, CURVED = 0.6, 0.05
LEVER = 0.05  # as a share of the curve's length: what a radian against a lane counts as
LANE_GAP, LANE_ROUNDING = 0.01, 2e-4  # in levers: aimed for beside a lane, and not yet penalised


@dataclass(frozen=True)
class TurnPenalty:
    """price * (curvature beyond what `radii` allow, integrated along the curve)."""

    radii: Callable[[Spline], Array]
    price: float

    def __call__(self, spline: Spline) -> float:
        excess = (np.abs(spline.curvature) - ALLOW * self._limits(spline)).max(axis=1).clip(0)
        return self.price * float(excess @ spline.knots.widths)

    def rows(self, spline: Spline, reach: Array) -> tuple[Rows, Array]:
        """The limit, in units of itself, at the nodes anywhere near it; and each span's price."""
        limits = self._limits(spline)
        share = np.abs(spline.curvature) / limits
        is_watched = share[:, :-1] > NEAR_LIMIT  # a span's last node is the next one's first
        is_watched[:, 0] |= share[:, 0] > CURVED
        span, node = np.nonzero(is_watched)
        span, node = np.append(span, len(share) - 1), np.append(node, -1)
        tighter = np.sign(spline.curvature[span, node]) / limits[span, node]
        weights = spline.expansion.curvature[span, node] * tighter[:, None]
        prices = self.price * limits.min(axis=1) * spline.knots.widths
        return Rows(span, weights, AIM - share[span, node]), prices

    def _limits(self, spline: Spline) -> Array:
        """(spans, nodes) curvatures. Where any will do, one that no curve comes near."""
        radii = self.radii(spline)
        return 1 / np.maximum(radii, 1e-3 * radii.max())


@dataclass(frozen=True)
class LanePenalty:
    """price * (each span's worst breach of the one-way lanes, in lengths of the `lever`)."""

    lanes: Lanes
    lever: float
    price: float

    def __call__(self, spline: Spline) -> float:
        margins, worst = self._margins(spline, 0.0), np.zeros(len(spline.speed))
        breaches = -margins.room / self.lever - LANE_ROUNDING
        np.maximum.at(worst, spline.samples.span[margins.segment], breaches)
        return self.price * float(worst.sum())

    def rows(self, spline: Spline, reach: Array) -> tuple[Rows, Array]:
        """The limits that control points could meet within their `reach`; each span's price."""
        margins, knots = self._margins(spline, float(reach.max())), spline.knots
        spans, us = spline.samples[:2]
        span, head = spans[margins.segment], margins.segment + 1
        moves, weights = spline.control_normals[knots.windows[span]], np.zeros((len(span), 4))
        for end, u in enumerate((us[margins.segment], us[head] + spans[head] - span)):
            weights -= knots.basis(span, u) * dot(moves, margins.slopes[:, end, None]) / self.lever
        room = margins.room / self.lever - LANE_GAP * margins.is_gap
        matters = room < (np.abs(weights) * reach[knots.windows[span]]).sum(axis=1)
        prices = np.full(len(spline.speed), self.price)
        return Rows(span[matters], weights[matters], room[matters]), prices

    def _margins(self, spline: Spline, reach: float) -> Margins:
        points = spline.samples.points
        return self.lanes.margins(points[:-1], points[1:], reach, self.lever)


Penalty = TurnPenalty | LanePenalty
