image: lab-speed.pgm
mode: scale
resolution: 1.0
origin: [4.75, 1.0, 0.0]
negate: 0
occupied_thresh: 1.0
free_thresh: 0.0
