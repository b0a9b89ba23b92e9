* A made-up plan with every kind of section.
NAME          PLAN
OBJSENSE
    MAX
ROWS
 N  profit
 L  labour
 G  demand
 E  blend
 L  risk
COLUMNS
    x         profit    3              labour    1
    x         blend     1
    y         profit    2.5            labour    2
    y         demand    1              blend     -1
    t         profit    -1
RHS
    rhs       profit    -7             labour    10
    rhs       demand    1              risk      50
RANGES
    rng       blend     4
BOUNDS
 UP bnd       x         8
 FR bnd       y
QUADOBJ
    x         x         -2
    x         y         0.5
    y         y         -1
QCMATRIX      risk
    x         x         2
    x         y         1
    y         x         1
    y         y         3
CSECTION      size      0.0            QUAD
    t
    x
    y
ENDATA
