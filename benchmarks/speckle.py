"""A noisy occupancy grid, crossed from corner to corner by the whole command."""

import sys
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image

from benchmarks.harness import command, heading, medians, row

SIDE, SHARE = 2000, 0.003  # pixels of 5 cm, and the share of them that block


def speckle(repeats: int) -> None:
    heading("Specks", "Seconds", "MB")
    blocked = np.random.default_rng(1).random((SIDE, SIDE)) < SHARE
    with tempfile.TemporaryDirectory() as folder:
        Image.fromarray(~blocked).save(file := Path(folder, "speckle.png"))
        words = (sys.executable, "-m", "planner", "solve", file, "--resolution=0.05", "--snap=1")
        words += ("--radius=0.2", "--start=1,1", "--goal=99,99", f"--out={folder}")
        done = medians(lambda _: command(*words), repeats)
    row(f"{blocked.sum():,}", f"{done['seconds']:.1f}", f"{done['megabytes']:.0f}")
