"""The numeric criteria of the standards. Their protocols, which say whom to measure and how, are not checked."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from wbs._base.statistics import Values, mean, rms, sd, settled, share_within

Criteria = Literal["cuff", "cuffless", "spo2"]

_PRESSURE_SUBJECTS = 85
_SPO2_SUBJECTS = 10
_BHS_SHARES = {"A": (0.60, 0.85, 0.95), "B": (0.50, 0.75, 0.90), "C": (0.40, 0.65, 0.85)}
_IEEE_LIMITS = {"A": 5, "B": 6, "C": 7}  # mmHg


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """How the pairs fare against criteria as in one standard.

    `grade` is "met", "not met" or a letter, and None without the pairs to tell. `detail` has the figures behind it.
    `caveats` says why the study is too small or too narrow for the grade to count.
    """

    standard: str
    grade: str | None
    detail: str
    caveats: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Pairs:
    """Complete pairs. `subjects` numbers the people from 0."""

    measured: Values
    reference: Values
    subjects: NDArray[np.intp] | None
    induced: NDArray[np.bool_] | None

    @property
    def differences(self) -> Values:
        """Positive where the device reads high."""
        return self.measured - self.reference

    def where(self, kept: NDArray[np.bool_]) -> "Pairs":
        """Some of the pairs."""
        subjects = None if self.subjects is None else np.unique(self.subjects[kept], return_inverse=True)[1]
        induced = None if self.induced is None else self.induced[kept]
        return Pairs(self.measured[kept], self.reference[kept], subjects, induced)


def _too_few(pairs: Pairs, needed: int) -> tuple[str, ...]:
    if pairs.subjects is not None:
        found = len(np.unique(pairs.subjects))
        return (f"too few subjects: {found} of {needed}",) if found < needed else ()
    if len(pairs.measured) < needed:
        return (f"too few subjects: at most {len(pairs.measured)} of {needed}",)
    return (f"the subjects are not stated; {needed} are needed",)


def _iso_81060(pairs: Pairs) -> Verdict:
    if len(pairs.measured) < 2:
        return Verdict(standard="ISO 81060-2", grade=None, detail="fewer than two pairs")
    bias, spread = mean(pairs.differences), sd(pairs.differences)
    grade = "met" if settled(abs(bias)) <= 5 and settled(spread) <= 8 else "not met"
    detail = f"mean error {bias:+.2f} mmHg (limit 5), SD {spread:.2f} (limit 8)"
    return Verdict(standard="ISO 81060-2", grade=grade, detail=detail, caveats=_too_few(pairs, _PRESSURE_SUBJECTS))


def _bhs(pairs: Pairs) -> Verdict:
    if not len(pairs.measured):
        return Verdict(standard="BHS", grade=None, detail="no pairs")
    shares = np.array([share_within(pairs.differences, limit) for limit in (5, 10, 15)])
    grade = next((grade for grade, least in _BHS_SHARES.items() if (shares >= least).all()), "D")
    detail = f"{'/'.join(f'{100 * share:.1f}' for share in shares)} % within 5/10/15 mmHg"
    return Verdict(standard="BHS", grade=grade, detail=detail, caveats=_too_few(pairs, _PRESSURE_SUBJECTS))


def _ieee_1708(pairs: Pairs, standard: str, *caveats: str) -> Verdict:
    if not len(pairs.measured):
        return Verdict(standard=standard, grade=None, detail="no pairs")
    error = mean(np.abs(pairs.differences))
    grade = next((grade for grade, limit in _IEEE_LIMITS.items() if settled(error) <= limit), "D")
    detail = f"mean absolute difference {error:.2f} mmHg in {len(pairs.measured):,} pairs"
    return Verdict(
        standard=standard, grade=grade, detail=detail, caveats=(*_too_few(pairs, _PRESSURE_SUBJECTS), *caveats)
    )


def _cuff(pairs: Pairs) -> tuple[Verdict, ...]:
    return _iso_81060(pairs), _bhs(pairs)


def _cuffless(pairs: Pairs) -> tuple[Verdict, ...]:
    if pairs.induced is None:
        return (_ieee_1708(pairs, "IEEE 1708", "static pairs and induced changes are not told apart"),)
    return (
        _ieee_1708(pairs.where(~pairs.induced), "IEEE 1708, static"),
        _ieee_1708(pairs.where(pairs.induced), "IEEE 1708, induced change"),
    )


def _spo2(pairs: Pairs) -> tuple[Verdict, ...]:
    pairs = pairs.where((pairs.reference >= 70) & (pairs.reference <= 100))
    if not len(pairs.measured):
        return (Verdict(standard="ISO 80601-2-61", grade=None, detail="no reference from 70 to 100 %"),)
    error, caveats = rms(pairs.differences), _too_few(pairs, _SPO2_SUBJECTS)
    low, high = pairs.reference.min(), pairs.reference.max()
    if low > 73 or high < 97:
        caveats += (f"the reference covers only {low:.4g} to {high:.4g} %",)
    detail = f"RMS error {error:.2f} points (limit 4) in {len(pairs.measured):,} pairs from 70 to 100 %"
    return (
        Verdict(
            standard="ISO 80601-2-61", grade="met" if settled(error) <= 4 else "not met", detail=detail, caveats=caveats
        ),
    )


CRITERIA: dict[str, Callable[[Pairs], tuple[Verdict, ...]]] = {"cuff": _cuff, "cuffless": _cuffless, "spo2": _spo2}
