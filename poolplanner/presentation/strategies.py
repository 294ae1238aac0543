"""The strategies in words: what a lab gains by each, how sure it is, and why."""

from poolplanner.core.assay import Goal
from poolplanner.core.outcome import Outcome
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.strategy import Comparison, Strategy, StrategyKey
from poolplanner.words import counted, duration, measured, percent

GAINS: dict[StrategyKey, str] = {
    "individual": "No pooling to learn: every sample has its own well.",
    "dorfman": "The least pipetting of any pooling: test groups, then each member of a positive group.",
    "grid": "Easy to follow: test rows and columns, then the samples where positive ones cross.",
    "theorem": "A number of pools that you can cite. It is proven for large runs, and generous for small ones.",
    "threshold": "Calls that you can check by hand, from a score and a threshold.",
    "bayes": "All calls from one instrument run, each with its probability (the Bayesian decoder).",
    "two_rounds": "Saves the most wells: a small first round, and a few more wells for the samples in doubt.",
    "single_channel": "Fewer wells than with 8 channels, for more pipetting.",
    "own": "The pools that you chose, simulated as they are.",
}


def recommendation(comparison: Comparison, goal: Goal) -> str:
    """The one sentence to lead with."""
    for strategy in comparison.strategies:
        if strategy.key == comparison.recommended:
            return f"Recommended: {strategy.name}. {summary(strategy, goal)}"
    return comparison.verdict


def summary(strategy: Strategy, goal: Goal) -> str:
    """Wells, rounds, bench time and how sure, in a sentence."""
    if strategy.wells is None:
        return strategy.note
    wells = f"{counted(strategy.wells, 'well')} in one round"
    if strategy.rounds > 1:
        first = f" ({strategy.first_wells:,} in the first)" if strategy.first_wells else ""
        wells = f"About {counted(strategy.wells, 'well')} in two rounds{first}"
    time = f", with {duration(strategy.minutes)} of pipetting" if strategy.minutes else ""
    return f"{wells}{time}; {sureness(strategy, goal)}."


def sureness(strategy: Strategy, goal: Goal) -> str:
    """How sure the calls are, as the end of a sentence."""
    asked = percent(1 - goal.delta)
    if strategy.success is None:
        return "it has not been simulated, so it promises nothing yet"
    if strategy.keeps_promise(goal):
        return f"at least {asked} of runs get the calls right within your tolerance"
    return (
        f"{measured(strategy.success.rate)} of simulated runs got the calls right within your tolerance, "
        f"which does not establish the {asked} you asked for"
    )


def explanation(plan: Plan, retested: Plan | None = None) -> str:
    """The pools of a compared plan, and why it misses the promise if it does.

    `retested` is the same layout with a planned retest, where that was tried.
    """
    size, outcome = int(plan.layout.pool_sizes.max()), plan.validation
    sentences = [f"Pools of up to {size}." if size > 1 else "Each sample has a well of its own."]
    if outcome is not None and plan.settings.rounds > 1:
        sentences.append(f"{100 * outcome.second_rounds:.0f}% of runs need the second round.")
    if outcome is not None and not plan.validated:
        sentences.append(shortfall(plan, outcome))
    if retested is not None and retested.validation is not None:
        sentences.append(
            f"With a retest of the doubtful wells, {measured(retested.validation.rate)} succeed."
        )
    return " ".join(sentences)


def shortfall(plan: Plan, outcome: Outcome) -> str:
    """Why a plan with this `outcome` is not validated."""
    settings, count = plan.settings, len(plan.samples)
    if outcome.rate >= 1 - settings.goal.delta:
        return "It comes too close to the promise for the simulation to vouch for it."
    priors = plan.samples.priors(settings.assay.prevalence)
    expected = count * settings.assay.prevalence if priors is None else float(priors.sum())
    lost, false = 1 - outcome.sensitivity, (1 - outcome.specificity) * (count - expected)
    error = f"{_rough(100 * lost)}% of the positives are called negative"
    if false > lost * expected:
        error = f"{_rough(false)} negative samples a run are called positive"
    causes = {
        "individual": "Nothing checks a single well, so every error of the assay becomes a wrong call",
        "dorfman": "A positive must show both in its group and alone, and nothing makes up for a well that fails",
        "grid": "A positive has only two pools and its own well to show in",
    }
    cause = causes.get(settings.strategy, "The pools leave too much in doubt")
    tolerated = settings.goal.allowed_errors(round(expected))
    strict = "" if tolerated else " With few positives, one wrong call fails a run."
    return f"{cause}: {error}.{strict}"


def _rough(figure: float) -> str:
    return f"{figure:.0f}" if figure >= 10 else f"{figure:.2g}"
