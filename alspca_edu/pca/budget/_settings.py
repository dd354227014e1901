"""Every constant of the search, with its reason."""

from dataclasses import dataclass

import numpy as np

from ...optimize import GradientSettings, LagrangianSettings

Stage = tuple[float, float]  # a width for the budget, and varrho


@dataclass(frozen=True)
class Settings:
    """How `sparse_pca` searches. Chapter 13b tests each device."""

    # The rounds.
    work: int = 28_000  # entries in a step: a round takes 0.1 to 0.2 s
    most_starts: int = 64  # more rounds help more than a taller stack
    patience: int = 10  # rounds without news: after that, gains are rare
    news: float = 2e-3  # a smaller gain is not worth waiting for
    most_rounds: int = 20  # enough to find a rare feasible support
    gain: float = 1e-4  # less is no improvement, so rounding breaks no tie
    fears: tuple[float, float] = (0.2, 20)  # a nudge, to outweighing all
    alarm: float = 4.0  # three failures take fear most of the way up
    calm: float = 0.5  # slower than alarm, so that few rounds are fooled

    # The starts.
    kinds: tuple[str, ...] = ("turned", "picked")  # taken in turn
    seeds: int = 12  # for each start: costs about a quarter of pruning it
    power_steps: int = 2  # enough to find a variable's close relatives
    few: int = 4  # variables that cancel: with more, pruning can do it
    whim: float = 0.1  # noise in the greedy choice, so that picks differ
    heirs: float = 0.7  # most starts build on the best, and some do not
    inherit: float = 0.8  # so an heir changes one or two components
    tries: int = 20  # first variables for the refuge: all, in a small table

    # The pruning.
    blur: float = 0.03  # rounds the corner: less would shorten the steps
    stages: int = 18  # with fewer, supports freeze before they are priced
    wide: int = 6  # of them shrink the budget, by a ninth at a time
    width: float = 2.0  # wider costs more, and finds no more
    varrhos: tuple[float, float] = (1.5, 150)  # nearly enough, to frozen
    steps: int = 6  # plus r, since more constraints slow the descent
    memory: int = 5  # M + 1 of the nonmonotone test: half of a stage
    first_step: float = 0.5  # half of the power method's step
    longest_step: float = 8.0  # for where the curvature is not positive
    faint: float = 0.7  # below 1, or weak ordinary components hoard places
    survival: float = 0.93  # where supports collide, promise is unreliable
    wide_survival: float = 0.82  # among many variables they seldom do
    watched: float = 0.3  # of the starts: the rest seldom overtake them
    still: float = 1e-3  # half of `news`: a smaller move is none
    few_variables: int = 100  # up to here, a working set saves nothing
    reach: float = 1.5  # a working set leaves room for newcomers
    renew: int = 2  # stages that one working set has room for

    # The polish.
    fine_blur: float = 0.003  # costs at most 0.3% of one component
    varrho: float = 40.0  # lower than pruning left it, for longer moves
    passes: int = 60  # five to ten are usual, but 20 components need 40
    inner_tol: float = 3e-5  # a third of optimality_tol
    jacobian: int = 2_000_000  # entries: any more rows cost too much
    hopeless: float = 6.0  # no true multiplier moves by so much at once
    negligible: float = 1e-9  # a share of variance that is only dust
    rules: LagrangianSettings = LagrangianSettings(
        progress=0.1,  # what a pass gains, if varrho is large enough
        growth=5.0,  # so that it soon is
        inequality_tol=5e-7,  # half of what `sparse_pca` promises
        equality_tol=5e-7,
        optimality_tol=1e-4,  # what it promises
        inner=GradientSettings(
            step_rule="adaptive",  # best for the stiffness that remains
            step_max=100.0,  # the curvature in y is seldom below 0.01
            tol=1e-9,  # out of the way of inner_tol
            rounding=1e-14,  # the last gains are too small to see in F
            max_iter=30,  # by then new coordinates help more
            certify=False,  # the residuals are checked afterwards
        ),
    )

    def plan(self, *, short: bool) -> list[Stage]:
        """List the stages of a round. A short one has no wide stages."""
        left = np.maximum(1 - np.arange(self.stages) / self.wide, 0)
        varrhos = np.geomspace(*self.varrhos, self.stages)
        return list(zip(self.width**left, varrhos))[self.wide * short :]


SETTINGS = Settings()
