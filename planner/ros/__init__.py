"""The ROS 2 node, which only `planner ros` imports.

`node`, `actions` and `surroundings` speak ROS, and never wait. `worker` passes their requests to a
process of its own. There a `Session` plans, knowing nothing of ROS.
"""
