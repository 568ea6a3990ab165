"""Where each frame is, by the latest transforms on TF.

A planner needs no history, which is most of what `tf2_ros` keeps.
"""

import math
from collections.abc import Sequence

import numpy as np

from planner.ros.requests import Fault, Pose, Refusal
from worlds.world import Array

MOST_FRAMES = 10_000  # beyond that the oldest is dropped: some robots have one for each object


def named(frame: str) -> str:
    """A frame's name without the leading slash of ROS 1."""
    return frame.lstrip("/")


def namespaces(node_namespace: str, map_topic: str) -> list[str]:
    """Where a robot's TF may be: the root, and each namespace above the node or its map.

    Deeper ones come later. The root is the empty text.
    """
    found = {""}
    for name in (node_namespace, map_topic.rpartition("/")[0].removesuffix("/global_costmap")):
        steps = name.rstrip("/").split("/")
        found |= {"/".join(steps[:count]) for count in range(1, len(steps) + 1)}
    return sorted(found, key=lambda name: (name.count("/"), name))


def matrix(position: Sequence[float], quaternion: Sequence[float]) -> Array:
    """The (4, 4) transform of x, y, z and a quaternion x, y, z, w of any size; zero is no turn."""
    x, y, z, w = np.divide(quaternion, math.hypot(*quaternion) or 1.0)
    cross = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])
    transform = np.eye(4)
    transform[:3, :3] += 2 * cross @ (w * np.eye(3) + cross)
    transform[:3, 3] = position
    return transform


def flattened(transform: Array) -> Pose:
    """The pose seen from above."""
    (ahead_x, _, _, x), (ahead_y, _, _, y) = transform[:2].tolist()
    return Pose(x, y, math.atan2(ahead_y, ahead_x))


class Frames:
    """A tree of frames, each with its pose in its parent."""

    def __init__(self) -> None:
        self._links: dict[str, tuple[str, Sequence[float], Sequence[float], int]] = {}

    def link(
        self,
        parent: str,
        child: str,
        position: Sequence[float],
        quaternion: Sequence[float],
        rank: int = 0,
    ) -> None:
        """Note the child's pose in its parent, unless a source of higher `rank` has given one.

        As in tf2, a pose that is not finite is ignored.
        """
        is_outranked = named(child) in self._links and self._links[named(child)][3] > rank
        if is_outranked or not all(map(math.isfinite, (*position, *quaternion))):
            return
        self._links.pop(named(child), None)
        self._links[named(child)] = named(parent), position, quaternion, rank
        if len(self._links) > MOST_FRAMES:
            del self._links[next(iter(self._links))]

    def transform(self, source: str, target: str) -> Array:
        """The (4, 4) pose of the frame `source` in the frame `target`."""
        from_source, from_target = self._ancestors(named(source)), self._ancestors(named(target))
        for frame, pose in from_source.items():
            if frame in from_target:
                return np.linalg.solve(from_target[frame], pose).astype(float)
        raise Refusal(Fault.TF_ERROR, f"TF does not link the frame {source!r} to {target!r}.")

    def _ancestors(self, frame: str) -> dict[str, Array]:
        """The frame's pose in itself, and in each frame above it."""
        poses = {frame: np.eye(4)}
        while frame in self._links and self._links[frame][0] not in poses:  # a loop ends it too
            parent, position, quaternion, _ = self._links[frame]
            poses[parent] = matrix(position, quaternion) @ poses[frame]
            frame = parent
        return poses
