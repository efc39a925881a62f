"""The settings of changeover's `auto` and guide, with their reasons.

Work is counted, not timed, so that a seed repeats. A search step is about a millisecond, and a unit of
the proof's work about a second.
"""

from dataclasses import dataclass

from shopbound.models.changeover.ascent import AscentPlan


@dataclass(frozen=True)
class Tuning:
    # Construction.
    trail_steps: int = 200
    """Of the trail search, before any relaxation. Where trails alone decide, it gets one more a node."""
    trail_steps_before_bound: int = 10
    nodes_an_extra_trail_step: int = 30
    """The trail bound stops once it meets a solution, so a short search comes first."""
    slow_assignment_nodes: int = 1_500
    """Above this a tour is built before the assignment bound, so that a short time limit has an answer."""
    first_tour_steps: int = 5
    """Enough to build a tour and descend from it, which the subtour LP starts from."""
    most_interpreted_batches: int = 150
    """More would need most kernels compiled anyway, and then it is better to wait for them once."""
    fewest_beam_pairs: int = 20
    """With fewer, a proof is within reach, and beams would only keep the LP waiting."""
    beam_nodes: range = range(400, 3_000)
    """On fewer, the genetic search copes with scattered precedence. More have no table of all arcs."""

    # Relaxation.
    fewest_ascent_nodes: int = 100
    """On fewer the subtour LP is as quick as an ascent."""
    first_ascent: AscentPlan = AscentPlan(rounds=5, iterations=20, first_step=0.35, last_step=0.03)
    """Comes within about 0.2% of the subtour LP, which is all that the search needs."""
    second_ascent: AscentPlan = AscentPlan(rounds=3, iterations=150, first_step=0.1, last_step=0.003)
    """Closes most of the rest, where the LP is slow."""
    clustered_lift: float = 1.03
    """The ascent lifts the assignment bound by under 1% on random costs, and by 20% on paint costs."""
    slow_lp_nodes: int = 400
    """Above this the subtour LP is slow, and the search must not wait for it. Below, steps are mostly
    Python, where two threads only hinder each other, so search and proof begin in turns."""
    rounds_before_slow_lp: int = 2
    """On clustered costs the LP is long in coming, and the second population is near the optimum."""
    steps_an_lp_round: int = 200
    """The search's turn after each round of a slow LP, so that an early stop finds a good tour."""
    steps_a_node_before_proof: int = 3
    most_steps_before_proof: int = 600
    """A better tour eliminates more arcs, so the search goes before each exact model."""
    trail_model_nodes: range = range(150, 3_000)
    """Smaller networks are quickly proved without the trail MIP; on larger ones it is too slow."""
    sparse_batches_a_level: int = 3
    """With fewer, the subtour LP is slow and weak, and the trail MIP goes first."""
    trail_model_time_share: float = 0.7
    """The rest is left for the usual proof, should the trail MIP fail."""

    # Turns.
    steps_a_work_unit: int = 1_500
    """Gives the search about as much time as the proof."""
    steps_a_wait: int = 1_000
    """About a second of search, before the proof looks again at how many arcs are left."""
    small_network_steps_in_turns: int = 750
    """Half a unit of work: a small network that is still open by then gets the second thread."""

    # Proof.
    nodes_a_first_work_unit: int = 1_200
    least_first_work: float = 0.1
    most_first_work: float = 2.0
    """The first work budget grows with the network, so that an attempt can at least set itself up."""
    work_growth: float = 2.5
    """Budgets grow geometrically, so that the failed attempts cost less than the last one."""
    cp_sat_share: float = 1.0
    cp_sat_share_with_precedence: float = 0.2
    """CP-SAT's deterministic seconds to a unit of work. It has no precedence cuts, so there it gets fewer."""
    near_gap_steps: int = 16
    """A gap of so few cost steps is best closed one step at a time."""
    near_branching_share: float = 3.0
    """On a large network, branch and cut mostly closes such a gap before CP-SAT, so it gets more work."""
    small_core_nodes: int = 200
    """Up to this, all the arcs that are left make a small model, and single steps gain nothing."""
    restart_gap_share: float = 0.6
    """CP-SAT starts afresh once a better tour cuts the gap to this share, as far fewer arcs are then left."""
    most_prefix_nodes: int = 400
    """The dynamic program's width is its states over its nodes; past this it is too narrow to prove."""
    prefix_states_a_work_unit: int = 20_000_000
    most_prefix_states: int = 40_000_000
    fewest_prefix_layers: int = 20
    """These two cap the dynamic program's memory."""
    work_a_cut_round: float = 5e-4
    work_a_precedence_pair: float = 2e-5
    pivot_rows_a_work_unit: float = 1.2e7
    pivot_overhead_rows: int = 300
    """Branch and cut's work: each LP costs a search for cuts, and each pivot a pass over the rows."""

    # The guide.
    guide_lp_work: int = 3_000_000
    """Pivots times nodes: under a second, so that the heuristic keeps most of the time."""
    guide_steps: int = 20
    """A brief search: the guide's tour is only a start."""


TUNING = Tuning()
