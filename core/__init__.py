"""How any method reports: the run, its ledger and rules, results, errors, kernels and threads. Internal."""
