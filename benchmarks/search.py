"""Measure the search of `sparse_pca`: its quality, speed and devices.

    python benchmarks/search.py FOLDER PART [--earlier CHECKOUT]

FOLDER holds colon.csv, golub.csv and news100.csv, each with a row of names
and then a row for each sample. CHECKOUT is another version of the project,
to be run side by side. The tables are printed in Markdown.
"""

import argparse
import importlib.util
import sys
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple
from unittest.mock import patch

import numpy as np
from sklearn import datasets as toys
from threadpoolctl import threadpool_limits

import alspca_edu
from alspca_edu import datasets, published
from alspca_edu.pca.budget._settings import SETTINGS, Settings


class Case(NamedTuple):
    """A request, and the highest CPAV that any search has found for it."""

    data: str
    r: int
    k: int
    bound: float
    best: float
    parameter: str = "n_nonzero"

    def __str__(self) -> str:
        k = self.k if self.parameter == "n_nonzero" else f"{self.k} in all"
        return f"{self.data}, {self.r}, {k}, {self.bound}"


TOTAL = "total_nonzero"
WIDE = ["colon", "golub", "coffee", "curves", "blocks", "factors"]

# The settings were chosen on these. No best is proved to be optimal.
TUNING = [
    Case("pitprops", 3, 4, 0.1, 48.1371),
    Case("pitprops", 6, 4, 0.1, 66.4882),
    Case("wine", 3, 5, 0.1, 52.6918),
    Case("wine", 5, 4, 0.1, 57.9396),
    Case("breast_cancer", 3, 5, 0.1, 33.8977),
    Case("breast_cancer", 5, 10, 0.1, 58.9986),
    Case("digits", 3, 10, 0.1, 20.4882),
    Case("digits", 5, 5, 0.1, 21.7526),
    Case("raw news100", 3, 10, 0.1, 11.2633),
    Case("raw news100", 5, 10, 0.1, 16.6757),
    Case("colon", 1, 2, 0.1, 0.1000),
    Case("colon", 2, 10, 0.1, 0.8841),
    Case("colon", 3, 10, 0.1, 1.2093),
    Case("colon", 3, 20, 0.1, 2.1851),
    Case("colon", 5, 20, 1, 3.0084),
    Case("colon", 3, 50, 0.1, 4.6640),
    Case("golub", 1, 5, 0.1, 0.1575),
    Case("golub", 2, 10, 0.1, 0.5745),
    Case("golub", 3, 10, 0.1, 0.8405),
    Case("golub", 5, 20, 0.1, 2.3173),
    Case("golub", 5, 20, 1, 2.3160),
    Case("golub", 3, 50, 0.1, 3.1720),
]

# Nothing was tuned on these. A case that prompts a change leaves the list.
HELD_OUT = [
    Case("iris", 2, 2, 0.3, 71.7970),
    Case("diabetes", 5, 4, 0.15, 61.6251),
    Case("wine", 5, 28, 0.05, 73.5221, TOTAL),
    Case("pitprops", 5, 5, 0.02, 65.6025),
    Case("pitprops", 7, 26, 0.15, 76.5075, TOTAL),
    Case("wine", 7, 5, 0.1, 69.2723),
    Case("raw wine", 4, 4, 0.05, 99.9957),
    Case("breast_cancer", 7, 6, 0.15, 51.7896),
    Case("raw breast_cancer", 7, 8, 0.1, 99.9962),
    Case("digits", 10, 8, 0.05, 39.3238),
    Case("raw digits", 4, 36, 0, 35.0950, TOTAL),
    Case("news100", 9, 6, 0.1, 16.0664),
    Case("curves", 3, 12, 0.1, 18.9511),
    Case("curves", 7, 10, 0.2, 16.6932),
    Case("blocks", 5, 15, 0.1, 6.8435),
    Case("raw blocks", 3, 40, 0.1, 7.8435, TOTAL),
    Case("raw coffee", 6, 9, 0.15, 5.1668),
    Case("factors", 7, 10, 0.1, 23.7182),
    Case("coffee", 9, 25, 0.2, 4.1333),
    Case("raw colon", 6, 12, 0.1, 3.9739),
    Case("colon", 4, 35, 0.05, 4.1316),
    Case("colon", 2, 400, 0.1, 19.4129),
    Case("raw golub", 7, 25, 0.2, 9.4663),
    Case("raw golub", 5, 120, 0.1, 9.2079, TOTAL),
    Case("raw curves", 4, 32, 0.15, 24.7953, TOTAL),
    Case("raw curves", 7, 90, 0.1, 53.4971, TOTAL),
    Case("raw coffee", 5, 55, 0.1, 21.8952, TOTAL),
    Case("coffee", 7, 120, 0.15, 6.0919, TOTAL),
    Case("raw colon", 4, 60, 0.05, 4.3813, TOTAL),
    Case("factors", 5, 50, 0.1, 33.6144, TOTAL),
    Case("raw factors", 6, 30, 0.2, 38.3516, TOTAL),
    Case("news100", 6, 30, 0.05, 11.1768, TOTAL),
    Case("breast_cancer", 6, 40, 0.1, 64.0527, TOTAL),
    Case("factors", 5, 3, 0.1, 7.9248),
    Case("raw curves", 6, 2, 0.2, 3.7169),
    Case("golub", 6, 3, 0.1, 0.5504),
]

# The cases on which searches differ most. These too were tuned on.
HARD = [
    *(TUNING[i] for i in (1, 9, 13, 15, 17, 18, 19)),
    Case("pitprops", 6, 22, 0.082, 71.0060, TOTAL),
    Case("pitprops", 6, 18, 0.084, 65.4681, TOTAL),
    Case("raw breast_cancer", 4, 3, 0.1, 99.5980),
    Case("coffee", 8, 15, 0.1, 2.6110),
    Case("colon", 5, 2, 0.1, 0.4270),
    Case("coffee", 6, 60, 0.1, 2.9680, TOTAL),
    Case("curves", 6, 70, 0.05, 37.2850, TOTAL),
    Case("raw blocks", 4, 50, 0.2, 9.2020, TOTAL),
]


def always_long(s: Any, short: bool, plan: Any = Settings.plan) -> Any:
    return plan(s, short=False)


def unweighted(at: Any) -> Any:
    return np.ones_like(at.S)


# What to change in order to remove each device: settings, or a function.
WITHOUT: dict[str, dict[str, Any]] = {
    "nothing": {},
    "later rounds": {"patience": 0},
    "turned starts": {"kinds": ("picked",)},
    "picked starts": {"kinds": ("turned",)},
    "heirs": {"heirs": 0},
    "the wide stages": {"width": 1},
    "short rounds": {"_settings.Settings.plan": always_long},
    "cancelling components": {"_starts.cancelling": lambda _, P, *a: P[:0]},
    "holding": {"faint": 0},
    "the fair round": {"_search.fair": lambda budget: budget},
    "fear": {"fears": (0, 0)},
    "its adjustment": {"alarm": 1},
    "working sets": {"few_variables": np.inf},
    "culling": {"survival": 1, "wide_survival": 1},
    "stopping early": {"still": 0},
    "untangling": {
        "_pruning.untangled": lambda W: W,
        "_polish.untangled": lambda W: W,
    },
    "the weights": {"_objective.Point.size": property(unweighted)},
    "the metric": {"_objective.Point.metric": lambda at: 4 + 0 * at.W},
    "the new coordinates": {"jacobian": 0},
}


@contextmanager
def without(device: str) -> Iterator[None]:
    """Switch one device off for a while."""
    home, changes = "alspca_edu.pca.budget.", WITHOUT[device]
    fields = {k: v for k, v in changes.items() if "." not in k}
    others = {k: v for k, v in changes.items() if "." in k}
    others["solver.SETTINGS"] = replace(SETTINGS, **fields)
    for name, value in others.items():
        patch(home + name, value).start()
    try:
        yield
    finally:
        patch.stopall()


@cache
def rows_of(name: str, folder: Path) -> Any:
    """Return a table of data, without its constant columns."""
    if name == "curves":  # smooth, so that few directions are strong
        rng, x = np.random.default_rng(1), np.linspace(0, 1, 150)
        bumps = np.exp(-(((x - rng.random((8, 1))) / 0.25) ** 2))
        X = rng.normal(size=(100, 8)) @ bumps
        X += 0.1 * rng.normal(size=X.shape)
    elif name == "blocks":  # 20 groups of 25, and a factor common to all
        rng = np.random.default_rng(2)
        groups = rng.normal(size=(60, 20)) + rng.normal(size=(60, 1))
        X = np.repeat(groups, 25, axis=1) * rng.uniform(0.2, 1.5, 500)
        X += rng.normal(size=X.shape)
    elif name == "factors":  # three, each on every variable
        rng = np.random.default_rng(3)
        X = rng.normal(size=(80, 3)) @ rng.normal(size=(3, 120))
        X += 0.3 * rng.normal(size=X.shape)
    elif name == "coffee":
        X = datasets.coffee()[0]
    elif name in ("colon", "golub", "news100"):
        X = np.loadtxt(folder / f"{name}.csv", delimiter=",", skiprows=1)
        X = np.log(X) if name == "colon" else X
    else:
        X = getattr(toys, f"load_{name}")().data
    return X[:, X.std(axis=0) > 0]


@dataclass
class Bench:
    """The parts of the benchmark."""

    folder: Path
    seeds: int
    earlier: ModuleType | None

    def run(
        self, case: Case, package: Any = alspca_edu, **options: Any
    ) -> tuple[float, float]:
        """Return the CPAV, or 0 without convergence, and the CPU time."""
        name = case.data.removeprefix("raw ")
        if name == "pitprops":
            Sigma = datasets.pitprops().to_array()
            cov = package.Covariance.from_matrix(Sigma)
        else:
            X = rows_of(name, self.folder)
            cov = package.Covariance.from_data(X, name == case.data)
        options |= {case.parameter: case.k, "max_correlation": case.bound}
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            began = time.process_time()
            fit = package.sparse_pca(cov, case.r, **options)
            seconds = time.process_time() - began
        return fit.quality.cpav * fit.converged, seconds

    def repeat(self, case: Case) -> Any:
        """Return the CPAV and the time for each seed, in two rows."""
        return np.transpose(
            [self.run(case, seed=seed) for seed in range(self.seeds)]
        )

    def compare(self, cases: list[Case]) -> None:
        """Print the shortfall from the best known, in percent of it."""
        header(
            "Data, r, k, bound | Best | CPAV by seed | Shortfall by seed "
            "| Seconds | Earlier shortfall | Earlier seconds"
        )
        table = []
        for case in cases:
            cpav, seconds = self.repeat(case)
            old = (np.nan,) * 2
            if self.earlier:
                old = self.run(case, self.earlier)
            best = np.nanmax([case.best, old[0], *cpav])
            short, old_short = (
                100 - 100 * cpav / best,
                100 - 100 * old[0] / best,
            )
            row(
                case,
                f"{best:.4f}",
                " ".join(f"{x:.4f}" for x in cpav),
                " ".join(f"{x:.1f}" for x in short),
                *(f"{x:.2f}" for x in (seconds.mean(), old_short, old[1])),
            )
            table.append([seconds.mean() / old[1], old_short, *short])
        ratios, olds, *shorts = np.transpose(table)
        print()
        for name, short in [*enumerate(shorts), ("0, earlier", olds)]:
            print(
                f"Seed {name}: mean {short.mean():.2f}, "
                f"worst {short.max():.2f}"
            )
        names = [case.data.removeprefix("raw ") for case in cases]
        wide = np.isin(names, WIDE)
        for name, these in ("Up to", ~wide), ("Over", wide):
            mean = np.exp(np.log(ratios[these]).mean())
            print(
                f"{name} 100 variables: {mean:.2f} times the earlier time"
            )

    def tuning(self) -> None:
        self.compare(TUNING)

    def held_out(self) -> None:
        self.compare(HELD_OUT)

    def long(self) -> None:
        """Search at length, from other seeds, for the held-out bests."""
        header("Data, r, k, bound | CPAV")
        for case in HELD_OUT:
            seeds = range(100, 100 + self.seeds)
            runs = [self.run(case, n_starts=30, seed=s)[0] for s in seeds]
            row(case, " ".join(f"{cpav:.4f}" for cpav in runs))

    def table_13(self) -> None:
        """Count the seeds that beat each sparse row of Table 13.

        More rounds never lower CPAV, so a win in one round is a win by
        default, and the rest of that search is not run.
        """
        header("Row | Printed | Wins in one round | Wins by default")
        for name, printed in list(published.TABLE_13.items())[1:]:
            k, bound = 78 - int(printed.zeros), printed.max_correlation
            case, wins = Case("pitprops", 6, k, bound, 0, TOTAL), []
            left = list(range(self.seeds))
            for rounds in 1, None:
                runs = {
                    s: self.run(case, n_starts=rounds, seed=s) for s in left
                }
                left = [s for s in left if runs[s][0] <= printed.cpav]
                wins.append(self.seeds - len(left))
            row(name, printed.cpav, *wins)

    def ablation(self) -> None:
        """Remove each device in turn. A failure counts as 100% short."""
        runs = {}
        for device in WITHOUT:
            with without(device):
                runs[device] = np.array([self.repeat(c) for c in HARD])
            print(device, runs[device][:, 0].tolist(), file=sys.stderr)
        found = np.max([run[:, 0] for run in runs.values()], axis=(0, 2))
        best = np.maximum(found, [case.best for case in HARD])[:, None]
        header("Without | Mean shortfall | Worst | Failures | Time")
        for device, run in runs.items():
            short = 100 - 100 * run[:, 0] / best
            ratios = run[:, 1] / runs["nothing"][:, 1]
            figures = short[short < 100].mean(), short[short < 100].max()
            row(
                device,
                *(f"{x:.1f}" for x in figures),
                np.sum(short == 100),
                f"{np.exp(np.log(ratios).mean()):.1f}",
            )


def header(titles: str) -> None:
    print(f"| {titles} |\n|---|" + "--:|" * titles.count("|"))


def row(*cells: Any) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def imported(checkout: Path) -> ModuleType:
    """Import another version of the package, under another name."""
    path = checkout / "alspca_edu" / "__init__.py"
    spec = importlib.util.spec_from_file_location("earlier", path)
    if not (path.is_file() and spec and spec.loader):
        raise SystemExit(f"there is no file {path}")
    sys.modules["earlier"] = module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def main() -> None:
    parts = "tuning", "held_out", "long", "table_13", "ablation"
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("part", choices=parts)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--earlier", type=Path, metavar="CHECKOUT")
    options = parser.parse_args()
    if options.seeds < 1:
        parser.error("--seeds must be at least 1")
    for name in "colon.csv", "golub.csv", "news100.csv":
        if not (options.folder / name).is_file():
            parser.error(f"there is no file {options.folder / name}")
    earlier = options.earlier and imported(options.earlier)
    with threadpool_limits(1):
        getattr(
            Bench(options.folder, options.seeds, earlier), options.part
        )()


if __name__ == "__main__":
    main()
