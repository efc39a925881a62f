"""The exact side: formulations, solver back ends, relaxations and dynamic programs. Internal."""
