"""Whether groups of networks differ in some values, once blocks and covariates are allowed for.

Each column of values is fitted by least squares. The groups' effect is judged by Wald's statistic
with HC2 variances, since small networks are noisier than large ones; for two plain groups that is
the square of Welch's t. Its distribution comes from permuting the residuals of the fit without
groups (Freedman and Lane, 1983), which is the same as permuting labels if there are no covariates.
"""

import math
from collections import Counter

import numpy as np
from scipy import linalg, stats

from nx_motifs.base.arrays import Array, batches
from nx_motifs.base.checks import option
from nx_motifs.runtime.workers import Control
from nx_motifs.significance.fdr import FDR

MOST_EXPLAINED = 0.9  # of the labels' variance: the usual limit of 10 on its inflation
_CELLS_AT_ONCE = 1 << 19
_ROUNDING = 1e-9


def _basis(columns: Array) -> Array:
    """Return orthonormal columns with the same span, given columns of length 1 at most."""
    if not columns.size:
        return columns
    left, sizes, _ = np.linalg.svd(columns, full_matrices=False)
    return left[:, sizes > 1e-7]


def _least_p(groups: Array, blocks: Array) -> float:
    """Return the share of all labellings that only rename the groups."""
    tallies = np.zeros((groups.max() + 1, blocks.max() + 1), np.int64)
    np.add.at(tallies, (groups, blocks), 1)
    orders = math.prod(map(math.factorial, tallies.sum(axis=0).tolist()))
    alike = [*tallies.ravel().tolist(), *Counter(map(bytes, tallies)).values()]
    return math.prod(map(math.factorial, alike)) / orders


class Design:
    """The groups and blocks of some networks, both numbered from 0, and their covariates.

    It is refused if it could show no difference.
    """

    def __init__(self, groups: Array, blocks: Array, covariates: Array) -> None:
        self._blocks = blocks
        self._means = np.eye(blocks.max() + 1)[blocks] / np.bincount(blocks) ** 0.5
        members = np.eye(groups.max() + 1)[groups][:, 1:]
        within = _basis(self._without(self._means, members) / len(groups) ** 0.5)
        if within.shape[1] < members.shape[1]:
            raise ValueError(
                f"labels move only within {option('blocks')}, and no block holds both of some two "
                "groups; if each block is a subject of one group, give one network for each subject"
            )
        self.least_p = _least_p(groups, blocks)
        if self.least_p >= FDR:
            enough = (
                "6 blocks that hold both groups" if blocks.any() else "4 networks in each group"
            )
            raise ValueError(
                f"the groups are too small for any q to pass {FDR}, since no p can be under "
                f"{self.least_p:.2g}; it takes about {enough}"
            )
        spread = covariates - covariates[:1]
        spread = spread / np.maximum(np.linalg.norm(spread, axis=0), np.finfo(float).tiny)
        self._nuisance = _basis(self._without(self._means, spread))
        self.explained = float(linalg.svdvals(self._nuisance.T @ within).max(initial=0) ** 2)
        if self.explained > MOST_EXPLAINED:
            raise ValueError(
                f"the covariates explain the labels ({self.explained:.0%} of their variance), so "
                "a difference of the groups cannot be told from theirs; compare networks that "
                f"overlap in them, or set {option('covariates', None)} to ignore them"
            )
        own = self._residuals(members)
        self._contrasts = np.linalg.pinv(own).T  # Each gives a group's difference from the first.
        self._fit = np.hstack([self._nuisance, _basis(own / np.linalg.norm(own, axis=0))])
        self._leverage = (self._fit**2).sum(axis=1) + (self._means**2).sum(axis=1)
        if len(groups) - self._leverage.sum() < 1.5:
            raise ValueError(
                f"{len(groups)} networks are too few for so many covariates and blocks; drop some"
            )

    @staticmethod
    def _without(basis: Array, values: Array) -> Array:
        return values - basis @ (basis.T @ values)

    def _effects(self, values: Array) -> tuple[Array, Array]:
        """Return the differences and their covariances, of values that average 0 in each block."""
        c = self._contrasts
        weights = (
            c[:, :, None] * c[:, None] / np.maximum(1 - self._leverage, _ROUNDING)[:, None, None]
        )
        return values.T @ c, np.tensordot(self._without(self._fit, values) ** 2, weights, (0, 0))

    def _wald(self, values: Array) -> Array:
        """Take columns of length 1. The ridge keeps groups that do not vary from dividing by 0."""
        effects, covariances = self._effects(values)
        covariances += _ROUNDING / len(values) * self._contrasts.T @ self._contrasts
        if effects.shape[1] == 1:
            return effects[:, 0] ** 2 / covariances[:, 0, 0]
        return (effects * np.linalg.solve(covariances, effects[..., None])[..., 0]).sum(axis=1)

    def _residuals(self, values: Array) -> Array:
        return self._without(self._nuisance, self._without(self._means, values))

    def varies(self, values: Array) -> Array:
        """Tell for each column whether it is known, and has anything left for groups to explain."""
        left = np.linalg.norm(self._residuals(values), axis=0)
        return left > _ROUNDING * np.linalg.norm(values, axis=0)

    def p_values(self, values: Array, n: int, seed: int, control: Control) -> Array:
        """Return (hits + 1) / (n + 1) for each column, which `varies`."""
        residuals = self._residuals(values)
        residuals /= np.linalg.norm(residuals, axis=0)
        least = self._wald(residuals) * (1 - 1e-6) - _ROUNDING
        hits = np.zeros(len(least))
        generator = np.random.default_rng(seed)
        places = self._blocks.argsort().argsort()
        for some in batches(n, max(_CELLS_AT_ONCE // max(values.size, 1), 1)):
            lots = self._blocks + generator.random((some.stop - some.start, len(values)))
            dealt = residuals[lots.argsort(axis=1)[:, places].T].reshape(len(values), -1)
            hits += (self._wald(dealt).reshape(len(lots), -1) >= least).sum(axis=0)
            control.check()
        return np.maximum((hits + 1) / (n + 1), self.least_p)

    def interval(self, values: Array) -> tuple[Array, Array]:
        """Return the difference of two groups, and half the width of its 95% interval.

        The degrees of freedom are those of Bell and McCaffrey (2002).
        """
        effects, variances = self._effects(self._residuals(values))
        weights = self._contrasts[:, 0] ** 2 / np.maximum(1 - self._leverage, _ROUNDING)
        weights[self._leverage > 1 - _ROUNDING] = 0
        basis = np.hstack([self._means, self._fit])
        squares = weights**2 @ (1 - 2 * self._leverage) + (((basis.T * weights) @ basis) ** 2).sum()
        freedom = (weights @ (1 - self._leverage)) ** 2 / squares
        return effects[:, 0], stats.t.ppf(0.975, freedom) * variances[:, 0, 0] ** 0.5
