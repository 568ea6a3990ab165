"""The inner loops of the search for manoeuvres, in the part of Python that numba compiles.

Lengths are in the query's unit, which is about the robot's size. A pose is x, y and heading.
A twist is a motion at steady speed and rate of turn: how far it goes ahead, how far aside (zero
for any real drive), and how far it turns. Arcs, straights and turns on the spot are all twists.
"""
