"""Hybrid A* (Dolgov et al., 2008) from both ends, at as fine a resolution as the place needs.

Departures from the paper, all for tight places:

- Two trees grow in turn, one from the start and one backward from the goal, since it is far
  easier to drive out of a slot than to find the way in. Where they come near, an analytic
  expansion joins them.
- A move that meets an obstacle is not dropped. It stops just short.
- A pose whose cell is taken is not dropped either, if its parent was hemmed in. It waits at a
  lower priority for a cell of half the size, and so on. Open ground never gets that far.
- Beside a wall, a turn also stops where the robot is square to it, and such poses have cells of
  their own. No sampled heading would fit a passage that is hardly wider than the robot.
- The heuristic is the disc's alone. Expansions do the work of the other, non-holonomic one.
"""

from math import atan2, floor, hypot, inf, tau
from typing import NamedTuple

import numpy as np

from planner.manoeuvres.kernels.expansions import analytic_expansion, terrain_cost
from planner.manoeuvres.kernels.heap import pop, push
from planner.manoeuvres.kernels.sweep import (
    LENGTH,
    TX,
    TY,
    CollisionModel,
    cell_of,
    driven,
    free_share,
    gather,
)
from worlds.robots.steering import PIECES, MotionCosts, piece_cost
from worlds.world import Array

# The columns of a node. Its move is as the tree grew, and its gear as the robot will drive.
X, Y, HEADING, COST, LEFT, DISTANCE, ASIDE, TURN, GEAR, PARENT, LEVEL, FINEST, SQUARE = range(13)
COLUMNS = 13
NODES, EXPANDED, BEST, FROM_START, FROM_GOAL = range(5)  # the entries of a tally
LEVELS = 7  # halvings of a cell, at most
LEVEL_DELAY = 0.4  # each halving multiplies a node's priority by one more of this
MEETING = -1  # the level of the cells in which the trees look for each other
SHORT_OF_CONTACT = 0.98  # the share of the free way that a blocked move takes
# Where every move is blocked there is no way on but cusps. At their full price, the search would
# comb through all the finest cells before each next one. The share that is left of that price was
# tuned on parking in tight slots.
CRAMPED_CUSP_SHARE = 0.07
SHORTEST_MOVE = 2e-3
OCTILE = 0.94  # about the true distance, as a share of one by way of a grid's eight neighbours
GOLDEN = 0.6180339887  # its multiples spread evenly over (0, 1)


class Trees(NamedTuple):
    """The state of a search, so that it can be taken up again.

    Attributes:
        moves: (m, 4) how far each move goes ahead, goes aside and turns; and a column of scratch.
        spacing, sectors: A cell's side, and how many headings it tells apart.
        greed: The weight of the heuristic.
        levels: The most halvings of a cell.
        depth: The halvings of a cell that are allowed near an obstacle, though no move meets it.
        roots: Tree t's roots are the nodes from `roots[t]` to `roots[t + 1]`.
        costs: (2, rows, columns) the obstacle heuristic of each tree.
        cells: (2^k, 2) a hash table from a cell to the node that took it.
        word: (5, 2) the expansion between the two nodes that the tally names.
    """

    moves: Array
    spacing: float
    sectors: int
    greed: float
    levels: int
    depth: int
    roots: tuple[int, int, int]
    costs: Array
    nodes: Array
    heaps: Array
    cells: np.ndarray
    tally: Array
    word: Array
    words: Array


def grow(model: CollisionModel, costs: MotionCosts, trees: Trees, turns: int) -> bool:
    """Let each tree take so many nodes off its heap; False if the search can go no further."""
    nodes, heaps, cells, tally = trees.nodes, trees.heaps, trees.cells, trees.tally
    for turn in range(2 * turns):
        side = turn % 2
        if heaps[side, 0, 0] == 0 or tally[NODES] + 3 * len(trees.moves) > len(nodes):
            return False
        node = pop(heaps, side)
        if nodes[node, COST] + nodes[node, LEFT] >= tally[BEST]:
            continue
        level = int(nodes[node, LEVEL])
        slot, key = _slot(trees, node, side, level)
        if cells[slot, 0] == 0 or nodes[node, PARENT] < 0:
            cells[slot, 0] = key
            tally[EXPANDED] += 1
            _join(model, costs, trees, node, side)
            _expand(model, costs, trees, node, side)
        else:
            _enqueue(trees, node, side, level + 1)
    return True


def _slot(trees: Trees, node: int, side: int, level: int) -> tuple[int, int]:
    """Where the node's cell is, or would be, in the table; and its key there, which is not zero."""
    nodes, cells = trees.nodes, trees.cells
    fineness = 0.5 if level == MEETING else float(1 << level)
    column = floor(nodes[node, X] * fineness / trees.spacing + 0.5)
    row = floor(nodes[node, Y] * fineness / trees.spacing + 0.5)
    turns = nodes[node, HEADING] / tau
    sectors = int(trees.sectors * fineness)
    sector = int((turns - floor(turns)) * sectors + 0.5) % sectors
    is_square = level != MEETING and nodes[node, SQUARE] > 0
    key = (column << 42) + (row << 21) + (sector << 7) + ((level - MEETING) << 3)
    key += 4 * side + 2 * is_square + 1
    slot = (key * 0x2545F4914F6CDD1D >> 36) & (len(cells) - 1)  # a multiplicative hash
    while cells[slot, 0] != 0 and cells[slot, 0] != key:
        slot = (slot + 1) & (len(cells) - 1)
    return slot, key


def _enqueue(trees: Trees, node: int, side: int, coarsest: int) -> bool:
    """Queue a node for its coarsest cell that is not taken, if it has one."""
    nodes = trees.nodes
    for level in range(coarsest, int(nodes[node, FINEST]) + 1):
        if trees.cells[_slot(trees, node, side, level)[0], 0] == 0:
            nodes[node, LEVEL] = level
            estimate = nodes[node, COST] + trees.greed * nodes[node, LEFT]
            push(trees.heaps, side, estimate * (1 + LEVEL_DELAY * level), node)
            return True
    return False


def _expand(model: CollisionModel, costs: MotionCosts, trees: Trees, node: int, side: int) -> None:
    nodes, moves, tally = trees.nodes, trees.moves, trees.tally
    x, y, heading = nodes[node, X], nodes[node, Y], nodes[node, HEADING]
    sign, travel = 1.0 - 2 * side, 0.0
    for move in range(len(moves)):
        travel = max(
            travel, abs(moves[move, 0]) + abs(moves[move, 1]) + model.reach * abs(moves[move, 2])
        )
    count, blocked = gather(model, x, y, heading, travel), 0
    for move in range(len(moves)):
        share = free_share(
            model, count, sign * moves[move, 0], sign * moves[move, 1], sign * moves[move, 2]
        )
        moves[move, 3] = share if share == 1 else SHORT_OF_CONTACT * share
        blocked += share < 1
    finest = min(max(2 * LEVELS * blocked // len(moves), trees.depth * min(count, 1)), LEVELS)
    squaring = sign * _turn_to_square(model, count) if finest > 0 else 0.0
    finest = min(finest, trees.levels)
    for choice in range(3 * len(moves)):
        kind, move = divmod(choice, len(moves))
        share = moves[move, 3]
        distance, aside, turn = (
            share * moves[move, 0],
            share * moves[move, 1],
            share * moves[move, 2],
        )
        part, is_square = 1.0, nodes[node, SQUARE] if turn == 0 else 0.0
        if kind == 1:  # among finer cells a move is also made in part, to reach any pose in time
            part = (tally[EXPANDED] + move) * GOLDEN % 1 if nodes[node, LEVEL] > 0 else 0.0
        elif kind == 2:
            part, is_square = squaring / turn if 0 < squaring * turn < turn * turn else 0.0, 1.0
        distance, aside, turn = part * distance, part * aside, part * turn
        if abs(distance) + abs(aside) + abs(turn) < SHORTEST_MOVE:
            continue
        cost, gear = piece_cost(costs, distance, turn, nodes[node, GEAR])
        if aside != 0:  # to set off sideways, it stops as it would to spin
            is_new = sign * aside * nodes[node, ASIDE] <= 0
            cost = costs.slide_cost * abs(aside) + costs.spin_cost * is_new
        elif distance == 0 and nodes[node, DISTANCE] == 0:  # it stands already
            cost -= costs.spin_cost
        if blocked == len(moves) and gear * nodes[node, GEAR] < 0:
            cost -= (1 - CRAMPED_CUSP_SHARE) * costs.cusp_cost
        distance, aside, turn = sign * distance, sign * aside, sign * turn
        cost += nodes[node, COST]
        cost += terrain_cost(model, x, y, heading, (distance, aside, turn), sign)
        new_x, new_y, new_heading = driven(x, y, heading, distance, aside, turn)
        row, column = cell_of(model, new_x, new_y)
        left, target = OCTILE * trees.costs[side, row, column], trees.roots[1 - side]
        left = nodes[node, LEFT] + abs(distance) + abs(aside) if left == inf else left
        left = max(left, hypot(new_x - nodes[target, X], new_y - nodes[target, Y]))
        child = int(tally[NODES])
        values = new_x, new_y, new_heading, cost, left, distance, aside, turn, gear, float(node)
        for index in range(len(values)):
            nodes[child, index] = values[index]
        nodes[child, FINEST], nodes[child, SQUARE] = finest, is_square
        if cost + left < tally[BEST] and _enqueue(trees, child, side, 0):
            tally[NODES] += 1


def _turn_to_square(model: CollisionModel, count: int) -> float:
    """The least turn that sets the robot along or across the longest edge that is near."""
    near, longest = model.near, 0
    for edge in range(count):
        if near[edge, LENGTH] > near[longest, LENGTH]:
            longest = edge
    return (atan2(near[longest, TY], near[longest, TX]) + tau / 8) % (tau / 4) - tau / 8


def _join(model: CollisionModel, costs: MotionCosts, trees: Trees, node: int, side: int) -> None:
    """Try to reach the other tree: a root, its node nearby, and that one's ancestors."""
    nodes, cells, tally = trees.nodes, trees.cells, trees.tally
    slot, key = _slot(trees, node, side, MEETING)
    if cells[slot, 0] == 0:
        cells[slot, 0], cells[slot, 1] = key, node
    slot, _ = _slot(trees, node, 1 - side, MEETING)
    nearby = cells[slot, 1] if cells[slot, 0] != 0 else -1
    first, last = trees.roots[1 - side], trees.roots[2 - side]
    spread = tally[EXPANDED] * GOLDEN % 1
    # From afar an expansion to a root is seldom free, so it is seldom tried.
    is_due = nodes[node, PARENT] < 0 or spread * nodes[node, LEFT] < 3 * trees.spacing
    for attempt in range(0 if is_due else 1, 4):
        other = first + node % (last - first)
        if attempt > 0:
            if nearby < 0:
                return
            other = nearby
            for _ in range(2 * attempt):
                nearby = int(nodes[nearby, PARENT]) if nearby >= 0 else -1
        a, b = (node, other) if side == 0 else (other, node)
        start, goal = (
            (nodes[a, X], nodes[a, Y], nodes[a, HEADING]),
            (nodes[b, X], nodes[b, Y], nodes[b, HEADING]),
        )
        spent, gears = nodes[a, COST] + nodes[b, COST], (nodes[a, GEAR], nodes[b, GEAR])
        cost = analytic_expansion(
            model, costs, start, goal, gears, tally[BEST] - spent - 1e-9, trees.words
        )
        if cost < inf:
            tally[BEST], tally[FROM_START], tally[FROM_GOAL] = spent + cost, a, b
            for piece in range(PIECES):
                trees.word[piece, 0], trees.word[piece, 1] = (
                    trees.words[0, piece, 0],
                    trees.words[0, piece, 1],
                )
