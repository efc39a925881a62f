"""Sets each paper's printed results beside our build of its method and beside the optimum.

Every heuristic runs unguided for a count of iterations, so a busy machine gives the same figures.
"""

from statistics import fmean

from mixed_model import PRINTED
from publishing import command_line, markdown_table, publish

import shopbound
from shopbound.data.changeover.suites import liao, meloni
from shopbound.data.flow_shop.suites import asadi
from shopbound.data.mixed_model import scoring
from shopbound.data.mixed_model.suites import WEIGHTS, problems
from shopbound.data.modules.suites import agard

AMPLE_SECONDS = 600
NEAR_OPTIMAL = 0.05  # Liao et al. give no figure, and this reading is generous
# Nazar and Pillai, Table VII: mean variation and set-ups, of their GA and of McMullen's tabu search.
TABLE_VII = {
    (1, "variation"): ((10.57, 15.4), (11.08, 15.6)),
    (1, "weighted"): ((20.39, 9.4), (22.73, 9)),
    (2, "variation"): ((24.73, 17.9), (25.1, 17.8)),
    (2, "weighted"): ((31.83, 12.8), (32.6, 12.8)),
}
ASADI_PRINTED = (290_520, 1_419_179)  # the best of Tables 8 and 9


def optimum(instance):
    result = shopbound.solve(instance, time_limit=AMPLE_SECONDS, threads=1)
    if result.status != "optimal":
        raise SystemExit(f"The optimum of {instance.name} was not proved, so there are no figures.")
    return result.objective


def runs(instance, method, seeds, iterations=None, least=None, **parameters):
    """Knowing the optimum (`least`) saves time, and changes no answer."""
    budget = {"iterations": iterations, "time_limit": AMPLE_SECONDS, "threads": 1, "lower_bound": least}
    return [
        shopbound.solve(instance, method, guide="none", seed=seed, parameters=parameters, **budget)
        for seed in range(seeds)
    ]


def mean_of(results):
    return fmean(result.objective for result in results)


class Trial:
    """Some methods' runs on a suite. Each method is (name, iterations, parameters)."""

    def __init__(self, instances, seeds, **methods):
        optima = [optimum(instance) for instance in instances]
        self.excesses = {
            label: [
                [run.objective / least - 1 for run in runs(instance, name, seeds, count, least, **parameters)]
                for instance, least in zip(instances, optima, strict=True)
            ]
            for label, (name, count, parameters) in methods.items()
        }

    def mean(self, label):
        return fmean(map(fmean, self.excesses[label]))

    def optimal_share(self, label):
        return fmean(excess < 1e-9 for own in self.excesses[label] for excess in own)

    def duel(self, first, second):
        """The evidence that one method beats another, and the verdict."""
        pairs = zip(self.excesses[first], self.excesses[second], strict=True)
        leads = [round(fmean(theirs) - fmean(ours), 9) for ours, theirs in pairs]
        wins, losses = sum(lead > 0 for lead in leads), sum(lead < 0 for lead in leads)
        lead = self.mean(second) - self.mean(first)
        verdict = "mixed" if wins or losses else "a tie"
        if (wins - losses) * lead > 0:
            verdict = "holds" if lead > 0 else "does not hold"
        figures = f"{self.mean(first):.2%} against {self.mean(second):.2%} above the optimum"
        return f"{figures}; better on {wins} and worse on {losses} of {len(leads)} instances", verdict


def claims(rows):
    return markdown_table(["The paper says", "Here", "Verdict"], rows)


def meloni_table():
    ga, seeded = ("meloni-ga", 2000, {}), ("meloni-ga", 2000, {"seeding": "domwalks"})
    trial = Trial(meloni(), 2, ga=ga, seeded=seeded, domwalks=("domwalks", None, {}))
    solved = f"{trial.optimal_share('ga'):.0%} of its runs meet the optimum, on generated instances"
    pairs = list(zip(trial.excesses["ga"], trial.excesses["domwalks"], strict=True))
    wins = sum(fmean(ours) < fmean(theirs) for ours, theirs in pairs)
    some = [f"better on {wins} of {len(pairs)} instances", "holds" if wins else "does not hold"]
    return claims(
        [
            ["The GA solved 78% of the real instances", solved, "not comparable"],
            ["The GA beats DOMWALKS (our reconstruction) on some instances", *some],
            ["Seeding the GA with DOMWALKS is worth trying", *trial.duel("seeded", "ga")],
        ]
    )


def liao_table():
    trial = Trial(liao()[:6], 2, lfs=("lfs", None, {}), aco=("liao-aco", 200, {}), ga=("meloni-ga", 2000, {}))
    near = f"{trial.mean('aco'):.2%} above the optimum; we read *near* as within {NEAR_OPTIMAL:.0%}"
    return claims(
        [
            ["LFS beats a GA (Naso's there, `meloni-ga` here)", *trial.duel("lfs", "ga")],
            ["The ACO improves on LFS", *trial.duel("aco", "lfs")],
            [
                "The ACO is near-optimal",
                near,
                "holds" if trial.mean("aco") <= NEAR_OPTIMAL else "does not hold",
            ],
        ]
    )


def agard_table():
    def without(*features):
        return "agard-ga", 1000, dict.fromkeys(features, False)

    trial = Trial(
        agard(), 3, whole=without(), fixed=without("adapt_mutation"), unshuffled=without("reshuffle")
    )
    return claims(
        [
            ["Partial reshuffling improves the result", *trial.duel("whole", "unshuffled")],
            ["An adaptive mutation rate converges better", *trial.duel("whole", "fixed")],
        ]
    )


def nazar_table(seeds=10):
    rows = []
    for (number, objective), (_, (variation, setups)) in TABLE_VII.items():
        part = slice(10 * number - 10, 10 * number)
        instances, (per_setup, per_variation) = problems(objective)[part], WEIGHTS[objective]
        optima = [optimum(instance) for instance in instances]
        # Table VI prints 0 for problem 2A, whose one sequence has a set-up.
        paper = fmean(it or least for it, least in zip(PRINTED[objective][part], optima, strict=True))
        tabu = per_setup * setups + per_variation * variation
        printed, patient = (
            [
                runs(it, "nazar-ga", seeds, least=least, stall=stall)
                for it, least in zip(instances, optima, strict=True)
            ]
            for stall in (25, 100)
        )
        sequences = [run.solution.sequence for own in printed for run in own]
        ours = [
            fmean(float(measure(it)) for it in sequences) for measure in (scoring.variation, scoring.setups)
        ]
        mean, longer = fmean(map(mean_of, printed)), fmean(map(mean_of, patient))
        best = fmean(min(run.objective for run in own) for own in printed)
        theirs = TABLE_VII[number, objective][0]
        rows.append(
            [
                f"{number}, {'$U$' if objective == 'variation' else '$Z$'}",
                f"{tabu:.2f} ({variation:.2f}, {setups:.1f})",
                f"{paper:.2f} ({theirs[0]:.2f}, {theirs[1]:.1f})",
                f"{mean:.2f} ({ours[0]:.2f}, {ours[1]:.1f})",
                *(f"{figure:.2f}" for figure in (best, longer, fmean(optima))),
                " / ".join("ahead" if it < tabu else "behind" for it in (paper, mean, best, longer)),
            ]
        )
    columns = [
        "Set, objective",
        "Tabu search",
        "The paper's GA",
        "`nazar-ga`",
        f"Best of {seeds}",
        "`stall=100`",
    ]
    return markdown_table([*columns, "Optimum", "The four GAs against tabu search"], rows)


def asadi_table(seeds=2):
    plants = [*asadi(), shopbound.generate("flow-shop", products=3, periods=4)]
    rows = []
    for plant, printed in zip(plants, (*ASADI_PRINTED, None), strict=True):
        least = optimum(plant)
        first, last = (mean_of(runs(plant, "asadi-ga", seeds, count, least)) for count in (1, 400))
        verdict = "solved at once, which shows nothing of the GA"
        if first > least:
            verdict = (
                f"the generations bring it from {first / least - 1:.1%} to {last / least - 1:.1%} above it"
            )
        figures = (f"{figure:,.0f}" for figure in (first, last, least))
        rows.append([plant.name, "none" if printed is None else f"{printed:,}", *figures, verdict])
    columns = ["Plant", "The paper, for another model", "`asadi-ga`, 1 generation", "400 generations"]
    return markdown_table([*columns, "Optimum", "Verdict"], rows)


if __name__ == "__main__":
    arguments = command_line(__doc__).parse_args()
    for table in (nazar_table, asadi_table, agard_table, liao_table, meloni_table):
        publish("papers.md", table.__name__.removesuffix("_table"), table(), arguments.write)
