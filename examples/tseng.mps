* The example in Tseng's paper. Its solution is x1 = 4/7, x2 = 9/7.
NAME TSENG
OBJSENSE
    MAX
ROWS
 N  TOTAL
 L  A1
 L  A2
 L  B1
 L  B2
COLUMNS
    X1  TOTAL  1     A1  1
    X1  A2     -0.5  B1  1
    X1  B2     -0.75
    X2  TOTAL  1     A1  -0.5
    X2  A2     1     B1  -0.25
    X2  B2     1
RHS
    RHS  A2  1  B1  0.25
    RHS  B2  1
ENDATA
