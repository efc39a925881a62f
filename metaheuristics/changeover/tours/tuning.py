"""The settings of the tour search, with their reasons. They are globals, so that kernels can read them."""

# A step is about a millisecond, after which the search looks at the clock and at the other thread.
KICKS_A_STEP = 20
MOVES_A_STEP = 20_000
CROSSED_NODES_A_STEP = 12_000
STATES_A_STEP = 15
NODES_A_STEP_BETWEEN_OFFERS = 200  # scoring a tour takes time in proportion to its nodes

# The candidate graph.
CANDIDATES = 18  # arcs out of a node: good tours use few others, and every move scans them
LEAST_STAGE_SHARE = 0.02  # a stage that weighed nothing would run wild

# Iterated descent.
BREADTH = (10, 5, 3, 2, 1, 1)  # candidates at each depth; it narrows, as the work is their product
MOST_DESCENT_VISITS = 50  # to a node, as rounding at the ceiling could otherwise cycle
LONGEST_KICK_SEGMENT = 30  # a local kick is quick to repair
KICK_TRIES = 20  # a random kick may split the tour or break precedence
KICKS_A_NODE = 5  # in a round, so that each part of the tour is kicked a few times
FEWEST_ROUND_STEPS = 5  # so that a round on a small network outlasts its set-up
MOST_ROUND_NODES = 2_000  # caps a round, as a better tour from elsewhere is taken up only between rounds
STALLS_A_LONGER_ROUND = 4  # a search that keeps stalling gets longer rounds,
SHAKES_A_STALL, MOST_SHAKES = 3, 30  # and more forced kicks, though too few to lose the tour

# The genetic search. A small population converges soon, and a large one on a better tour.
FIRST_POPULATION, POPULATION_GROWTH, MOST_POPULATION = 20, 6, 1_000
TIME_EXPONENT = 1.2  # a population's time grows so with its size,
TIME_SHARE = 0.9  # and must fit in the time that is left, with some to spare
POLISH_SHARE = 0.05  # of a population's steps: kicks seldom improve on its best, except over plateaus
MOST_POPULATION_CELLS = 10_000_000  # members × nodes: 80 MB
LEAST_SUPPORT_SHARE = 0.4  # to be diverse, a first tour takes only part of the relaxation's arcs
SKIP_CHANCE = 0.2  # of passing over the nearest neighbour, so that first tours differ
CYCLE_CHILDREN, STRETCH_CHILDREN = 20, 10  # of a pair: each costs a repair of subtours, and one is kept
LONGEST_STRETCH = 20  # in arcs; a longer one leaves too many subtours to pay
HEAD_BUCKETS = 64  # for counting arcs: a population has so few from a node that they seldom clash
IDLE_GENERATIONS = 4  # with new pairs each time; after so many the population has converged

# The beam search. Like populations, beams grow for as long as they fit in the time.
FIRST_WIDTH, MOST_BEAM_CELLS = 20, 2_000_000  # states × nodes: 90 MB
BEAM_TIME_SHARE = 0.8  # the rest goes to polishing its tour
TAILS_A_HEAD = 6  # an alternating path seldom uses a dearer arc
PAIR_PRICE = 0.25  # of the reduced cost of such an arc. With less, pairs pile up at the path's end.
LAST_NODES = 50  # keeps that price finite there

# Annealing. Coolings grow longer, and vary in heat as no one heat suits all costs.
NODES_A_COOLING_STEP, COOLING_GROWTH, MOST_COOLING_GROWTH = 5, 1.3, 40
HEATS = (1.0, 0.5, 0.8, 0.25)
COLDEST_SHARE = 0.1  # of a small difference between candidates: the walk is then all but frozen
HOTTEST_ARC_DIVISOR = 6  # of the mean arc: the walk then forgets much of its tour
LEAST_COOLING = 4  # the first temperature over the last, even in a polish
HOPELESS_RISE = 12  # temperatures: its chance is e⁻¹², not worth a draw
HOPELESS_FIRST_RISE = 3  # temperatures on the first new arc: not worth a scan for the third cut
LONGEST_SCAN = 100  # for the third cut, so that a move takes bounded time
# Cuts mostly make way for a candidate arc. Near and random cuts reach the tours that those miss.
CANDIDATE_CUT_CHANCE, CANDIDATE_OR_NEAR_CUT_CHANCE, NEAR_CUT = 0.7, 0.85, 3
SEGMENT_SWAP_CHANCE = 0.75  # else a short segment moves, as in Or-opt
