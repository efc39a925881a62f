"""One bridge from a Pyomo model or a matrix to HiGHS, CP-SAT and SCIP."""
