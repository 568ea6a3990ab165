image: lab-keepout.pgm
mode: trinary
resolution: 0.25
origin: [2.25, 1.0, 0.0]
negate: 0
occupied_thresh: 0.65
free_thresh: 0.196
