"""A real ROS client of a real `planner ros`, with all their traffic on loopback."""

import array
import ctypes
import fcntl
import itertools
import math
import os
import signal
import socket
import struct
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import numpy as np
import psutil
import rclpy
from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped, TransformStamped
from map_msgs.msg import OccupancyGridUpdate
from nav2_msgs.action import ComputePathThroughPoses, ComputePathToPose
from nav_msgs.msg import OccupancyGrid
from nav_msgs.msg import Path as RosPath
from nav_msgs.srv import GetPlan
from rclpy.action import ActionClient
from rclpy.executors import SingleThreadedExecutor
from rclpy.qos import DurabilityPolicy, QoSProfile
from rclpy.signals import SignalHandlerOptions
from std_msgs.msg import String
from tf2_msgs.msg import TFMessage
from visualization_msgs.msg import MarkerArray

from tests.planner.ros.rooms import RESOLUTION

ROOT = Path(__file__).parents[3]
PATIENCE = 600  # seconds; only a failure waits that long
LATCHED = QoSProfile(depth=10, durability=DurabilityPolicy.TRANSIENT_LOCAL)
CLONE_NEWNET, SIOCSIFFLAGS, IFF_UP = 0x40000000, 0x8914, 1
_numbers = itertools.count()


@cache
def start_ros():
    """Keep DDS on this machine and, where that is allowed, in a network of only loopback."""
    for name in ("ROS_STATIC_PEERS", "ROS_DISCOVERY_SERVER", "ROS_LOCALHOST_ONLY"):
        os.environ.pop(name, None)
    os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
    os.environ["ROS_DOMAIN_ID"] = str(1 + os.getpid() % 100)
    os.environ.setdefault("ROS_LOG_DIR", str(Path(tempfile.gettempdir(), "pareto-planner-ros")))
    if ctypes.CDLL(None).unshare(CLONE_NEWNET) == 0:
        with socket.socket() as handle:
            fcntl.ioctl(handle, SIOCSIFFLAGS, struct.pack("16sH22x", b"lo", IFF_UP))
    rclpy.init(args=[], signal_handler_options=SignalHandlerOptions.NO)


def pose(x, y, degrees=0.0, frame="map"):
    message = PoseStamped()
    message.header.frame_id = frame
    message.pose.position.x, message.pose.position.y = float(x), float(y)
    half = math.radians(degrees) / 2
    message.pose.orientation.z, message.pose.orientation.w = math.sin(half), math.cos(half)
    return message


def grid(cells, origin=(0, 0, 0), frame="map"):
    message = OccupancyGrid(data=array.array("b", cells.tobytes()))
    message.header.frame_id = frame
    message.info.height, message.info.width = cells.shape
    message.info.resolution, message.info.origin = RESOLUTION, pose(*origin).pose
    return message


def points(path):
    return np.array([(each.pose.position.x, each.pose.position.y) for each in path.poses])


def degrees(path):
    turns = (each.pose.orientation for each in path.poses)
    return np.degrees([2 * math.atan2(turn.z, turn.w) for turn in turns])


class Client:
    """Talks to the node in `namespace`, for the `robot` in another, and keeps all that it hears."""

    def __init__(self, namespace, process, log, map_topic, robot):
        self.process, self._log = process, log
        node = self.node = rclpy.create_node("client", namespace=namespace)
        self._executor = SingleThreadedExecutor()
        self._executor.add_node(node)
        self.statuses, self.plans, self.fronts = [], [], []
        for kind, topic, heard in (
            (String, "pareto_planner/status", lambda text: self.statuses.append(text.data)),
            (RosPath, "plan", lambda path: self.plans.append(path)),
            (MarkerArray, "front", lambda front: self.fronts.append(front)),
        ):
            node.create_subscription(kind, topic, heard, LATCHED)
        map_topic = f"{robot}/{map_topic}"
        self.maps = node.create_publisher(OccupancyGrid, map_topic, LATCHED)
        self.updates = node.create_publisher(OccupancyGridUpdate, f"{map_topic}_updates", LATCHED)
        self.starts = node.create_publisher(PoseWithCovarianceStamped, "initialpose", 10)
        self.goals = node.create_publisher(PoseStamped, "goal_pose", 10)
        self._tf = node.create_publisher(TFMessage, f"{robot}/tf", 10)
        self._tf_static = node.create_publisher(TFMessage, f"{robot}/tf_static", LATCHED)
        self.service = node.create_client(GetPlan, "make_plan")
        self.to_pose = ActionClient(node, ComputePathToPose, "compute_path_to_pose")
        self.through = ActionClient(node, ComputePathThroughPoses, "compute_path_through_poses")

    @property
    def log(self):
        return self._log.read_text()

    @property
    def worker(self):
        children = psutil.Process(self.process.pid).children()
        return next(child for child in children if "spawn_main" in " ".join(child.cmdline()))

    @property
    def megabytes(self):
        """Resident in the node and its planning process."""
        both = psutil.Process(self.process.pid), self.worker
        return sum(process.memory_info().rss for process in both) / 2**20

    def until(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not (found := condition()):
            assert self.process.poll() is None and time.monotonic() < deadline, self.log
            self._executor.spin_once(timeout_sec=0.05)
        return found

    def wait(self, future):
        self.until(future.done)
        return future.result()

    def connect(self):
        self.until(lambda: self.statuses and self.service.service_is_ready())
        heard = [self.starts, self.goals]
        if "actions are off" not in self.statuses[0]:
            self.until(lambda: self.to_pose.server_is_ready() and self.through.server_is_ready())
            heard += [self._tf, self._tf_static]
        self.until(lambda: all(each.get_subscription_count() for each in heard))

    def hear(self, *beginnings):
        """Wait for a status with one of these beginnings, and forget all up to it."""

        def found():
            while self.statuses:
                if (status := self.statuses.pop(0)).startswith(beginnings):
                    return status

        return self.until(found)

    def show(self, cells, *arguments):
        """Publish a map that differs from the last, and wait until the node has it."""
        self.maps.publish(grid(cells, *arguments))
        return self.hear("Prepared")

    def place(self, child, parent, x, y, turn=0.0, is_static=False):
        placed, link = pose(x, y, turn, parent), TransformStamped(child_frame_id=child)
        link.header, link.transform.rotation = placed.header, placed.pose.orientation
        link.transform.translation.x, link.transform.translation.y = float(x), float(y)
        (self._tf_static if is_static else self._tf).publish(TFMessage(transforms=[link]))

    def make_plan(self, start, goal, tolerance=0.0):
        request = GetPlan.Request(start=start or PoseStamped(), goal=goal, tolerance=tolerance)
        return self.wait(self.service.call_async(request)).plan

    def send(self, start, goal):
        """The handle of an accepted goal: a pose, or a list of them to pass through."""
        fields = {"planner_id": "GridBased", "use_start": start is not None}
        fields["start"] = start or PoseStamped()
        if isinstance(goal, list):
            sent = self.through.send_goal_async(ComputePathThroughPoses.Goal(goals=goal, **fields))
        else:
            sent = self.to_pose.send_goal_async(ComputePathToPose.Goal(goal=goal, **fields))
        handle = self.wait(sent)
        assert handle.accepted
        return handle

    def outcome(self, handle):
        """The goal's `status` and `result`."""
        return self.wait(handle.get_result_async())

    def compute(self, start, goal):
        return self.outcome(self.send(start, goal)).result

    def close(self):
        self.to_pose.destroy()
        self.through.destroy()
        self._executor.shutdown()
        self.node.destroy_node()


@contextmanager
def running(*flags, map_topic="map", stop=signal.SIGINT, beside_nav2=False, waits=True, rules=()):
    """`planner ros` for a robot in a namespace of its own, and a client that has found it."""
    start_ros()
    namespace = robot = f"/robot_{os.getpid()}_{next(_numbers)}"
    command = [sys.executable, "-m", "planner", "ros", *map(str, flags)]
    if beside_nav2:
        command += ["--beside-nav2", robot]
        namespace, map_topic = f"{robot}/pareto", "global_costmap/costmap"
    else:
        rules = f"__ns:={namespace}", f"map:={map_topic}", *rules
    command += [word for rule in rules for word in ("--ros-args", "-r", rule)]
    with tempfile.NamedTemporaryFile() as log:
        process = subprocess.Popen(command, cwd=ROOT, stdout=log, stderr=log)
        client = Client(namespace, process, Path(log.name), map_topic, robot)
        try:
            if waits:
                client.connect()
            yield client
            worker = client.worker
            process.send_signal(stop)
            assert process.wait(PATIENCE) == 0 and not worker.is_running(), client.log
            assert "Traceback" not in client.log and "callback failed" not in client.log, client.log
        finally:
            process.kill()
            process.wait()
            client.close()
