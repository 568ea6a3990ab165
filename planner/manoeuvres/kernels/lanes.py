"""What the wrong way in one-way lanes costs a move."""

from math import ceil, hypot, inf

from planner.manoeuvres.kernels.sweep import CollisionModel, bucket_of, driven

# The columns of a lane's convex part, after x, y and c of each of its four sides.
DX, DY, TOLL = 12, 13, 14
CHORD_TURN = 0.05  # radians of an arc that count as straight
# A move may go so many units the wrong way, at so many times their length. An arc needs that to
# cross from one lane to another that runs the opposite way.
ALLOWED, TRESPASS = 1.5e-3, 10.0


def against_lanes(
    model: CollisionModel, x: float, y: float, dx: float, dy: float, sense: float
) -> tuple[float, float]:
    """How far a short segment goes the wrong way where that is forbidden, and what the rest costs.

    `sense` is 1, or -1 if the robot will drive the segment from its far end.
    """
    lanes, bucket = model.lanes, bucket_of(model, x, y)
    forbidden = cost = 0.0
    for place in range(model.lane_starts[bucket], model.lane_starts[bucket + 1]):
        part = model.lane_listed[place]
        against = -sense * (dx * lanes[part, DX] + dy * lanes[part, DY])
        enters, leaves = 0.0, 1.0 if against > 0 else 0.0
        for side in range(0, DX if against > 0 else 0, 3):
            height = lanes[part, side] * x + lanes[part, side + 1] * y - lanes[part, side + 2]
            rise = lanes[part, side] * dx + lanes[part, side + 1] * dy
            if height > 0:
                enters = max(enters, -height / rise if rise < 0 else 1.0)
            elif rise > 0:
                leaves = min(leaves, -height / rise)
        if leaves > enters and lanes[part, TOLL] == inf:
            forbidden += against * (leaves - enters)
        elif leaves > enters:
            cost += against * (leaves - enters) * lanes[part, TOLL] * model.cost_weight
    return forbidden, cost


def lane_cost(
    model: CollisionModel,
    x: float,
    y: float,
    heading: float,
    twist: tuple[float, float, float],
    sense: float,
) -> float:
    """Of a twist of any size from a pose; infinite if a lane forbids it."""
    ahead, aside, turn = twist
    parts = ceil(max(hypot(ahead, aside) / model.stride, abs(turn) / CHORD_TURN) + 1e-12)
    forbidden = cost = 0.0
    for _ in range(parts if ahead or aside else 0):
        next_x, next_y, heading = driven(x, y, heading, ahead / parts, aside / parts, turn / parts)
        more = against_lanes(model, x, y, next_x - x, next_y - y, sense)
        x, y, forbidden, cost = next_x, next_y, forbidden + more[0], cost + more[1]
        if forbidden > ALLOWED:
            return inf
    return cost + TRESPASS * forbidden
