"""Old ages: the laws that carry fitted rates on to the end of the table."""

from dataclasses import dataclass

import numpy as np

from viager.arrays import Floats, Ints
from viager.errors import ViagerError
from viager.french import number
from viager.limits import MAX_AGE
from viager.mortality.laws import makeham_curves

LAWS = {
    "coale_kisker": "Coale-Kisker",
    "kannisto": "Kannisto",
    "denuit_goderniaux": "Denuit-Goderniaux",
    "lineaire": "Linéaire",
    "gavrilov": "Gavrilov",
    "lindbergson": "Lindbergson",
    "kannisto_80_90": "Kannisto sur 80-90 ans",
}
OMEGAS = (110, MAX_AGE)

_SLOPE_AGES = 5
_LAW_AGES = 15
_SLOPE_FROM_80 = 65, 80
_STANDARD_AGES, _STANDARD_OMEGA = (80, 90), 120
"""Of `kannisto_80_90`, the closure of the Dutch and Belgian Li-Lee tables."""

_LINEAR_FINAL_Q = 0.63
_LOG_MU_OF_CERTAIN_DEATH = 3.5  # q is 1 to 14 decimals: going higher could only overflow.


@dataclass(frozen=True)
class Closure:
    """A law and its end age. Denuit-Goderniaux and the linear law always end at 130.

    Lindbergson's law is Makeham's up to `bend_age`, by default the last fitted, then a straight
    line. Its `slope` is by default that of Makeham's μ there.
    """

    law: str = "coale_kisker"
    omega: int = 110
    from_80: bool = False
    bend_age: int | None = None
    slope: float | None = None

    def __post_init__(self) -> None:
        if self.law not in LAWS:
            raise ViagerError(
                f"La fermeture « {self.law} » est inconnue. Choisissez parmi : {', '.join(LAWS)}.",
                "fermeture",
            )
        if self.omega not in OMEGAS:
            raise ViagerError(
                f"L'âge limite {number(self.omega)} ne convient pas : choisissez 110 ou 130.",
                "age_limite",
            )

    @property
    def last_age(self) -> int:
        if self.law == "kannisto_80_90":
            return _STANDARD_OMEGA
        return MAX_AGE if self.law in ("denuit_goderniaux", "lineaire") else self.omega

    @property
    def label(self) -> str:
        start = " dès 80 ans" if self.from_80 else ""
        return f"{LAWS[self.law]}{start}, jusqu'à {self.last_age} ans"

    def last_kept(self, last_fitted_age: int) -> int:
        """The last age that keeps its fitted rate."""
        return min(self.last_used(last_fitted_age), 79 if self.from_80 else MAX_AGE)

    def last_used(self, last_fitted_age: int) -> int:
        """The last fitted age that the law may rest on."""
        own = {"kannisto_80_90": _STANDARD_AGES[1], "lindbergson": self.bend_age}.get(self.law)
        return min(last_fitted_age, self.last_age - 1, own or MAX_AGE)

    def first_used(self, last_fitted_age: int) -> int:
        """An age below which no fitted rate changes the law."""
        return min(self.last_used(last_fitted_age) - _LAW_AGES, _SLOPE_FROM_80[0])

    def final_mu(self, sex: int) -> float:
        """μ(ω), for the two laws that aim at one."""
        if self.law == "lineaire":
            return float(-np.log1p(-_LINEAR_FINAL_Q))
        return 0.8 if sex == 1 and self.omega == 110 else 1.0


def close(mu: Floats, first_age: int, sex: int, closure: Closure) -> Floats:
    """μ from `first_age` to the closure's last age, from fitted μ of shape (..., ages, years)."""
    kept = closure.last_kept(first_age + mu.shape[-2] - 1)
    above = _above(mu, first_age, kept, sex, closure)
    return np.concatenate([mu[..., : kept + 1 - first_age, :], above], axis=-2)


def death_probabilities(closed_mu: Floats, out: Floats | None = None) -> Floats:
    """q = 1 − exp(−μ), and 1 at the last age."""
    q = np.negative(closed_mu, out=out)
    np.negative(np.expm1(q, out=q), out=q)
    q[..., -1, :] = 1.0
    return q


def closure_warnings(mu: Floats, first_age: int, sex: int, closure: Closure) -> list[str]:
    """What is doubtful in closing these fitted rates, of shape (ages, years)."""
    top = first_age + len(mu) - 1
    kept = closure.last_kept(top)
    if kept == closure.last_age - 1:
        return [
            f"l'ajustement va jusqu'à {top} ans, donc aucune loi de fermeture ne s'applique : les "
            f"taux des derniers âges reposent sur très peu de décès et q = 1 à {closure.last_age} "
            "ans. Arrêtez l'ajustement vers 99 ans."
        ]
    found = []
    if top < 80:
        found.append(
            f"l'ajustement s'arrête à {top} ans et tous les âges suivants sont extrapolés. "
            "Prolongez-le au-delà de 90 ans si les données le permettent."
        )
    tail = close(mu, first_age, sex, closure)[kept - first_age :]
    if closure.law in ("coale_kisker", "lineaire") and (tail[0] >= closure.final_mu(sex)).any():
        found.append(
            f"à {kept} ans, μ atteint {number(tail[0].max(), 2)}, plus que la valeur "
            f"{number(closure.final_mu(sex), 2)} visée à {closure.last_age} ans. Les années "
            "concernées gardent ce taux jusqu'à la fin de la table. Arrêtez l'ajustement plus tôt."
        )
    if closure.from_80 and top >= 90:
        gap = float(tail[90 - kept, 0] / mu[90 - first_age, 0] - 1)
        if abs(gap) > 0.1:
            found.append(
                f"fermer dès 80 ans écarte μ à 90 ans de {number(100 * gap, 0)} % du taux ajusté. "
                "Fermez plutôt après le dernier âge ajusté."
            )
    fall = float((1 - tail / np.maximum.accumulate(tail, axis=0)).max())
    if fall > 0.25:
        found.append(
            f"après {kept} ans, la fermeture fait baisser μ avec l'âge, jusqu'à "
            f"{number(100 * fall, 0)} % sous son maximum. Comparez avec une autre fermeture."
        )
    return found


def _above(mu: Floats, first_age: int, kept: int, sex: int, closure: Closure) -> Floats:
    """μ at the ages after `kept`, of shape (..., ages, years)."""
    top = closure.last_used(first_age + mu.shape[-2] - 1)
    ages = np.arange(kept + 1, closure.last_age + 1)
    young, old = _SLOPE_FROM_80 if closure.from_80 else (top - _SLOPE_AGES, top)
    if closure.law == "kannisto_80_90":
        young, old = _STANDARD_AGES
    if young < first_age or old > top:
        raise ViagerError(
            f"La fermeture ({closure.label}) a besoin des taux ajustés de {young} à {old} ans, or "
            f"l'ajustement va de {first_age} à {first_age + mu.shape[-2] - 1} ans. Élargissez les "
            "âges.",
            "ages",
        )

    def at(age: int) -> Floats:
        return mu[..., age - first_age, None, :]

    if len(ages) == 1:
        return at(kept)
    if closure.law == "coale_kisker":
        g = np.log(at(old) / at(young)) / (old - young)
        return _coale_kisker(at(kept), g, closure.final_mu(sex), len(ages))
    if closure.law == "lineaire":
        return _linear(at(kept), len(ages))
    if closure.law == "kannisto_80_90":
        known = np.arange(young, old + 1)
        return _kannisto(mu[..., known - first_age, :], known, ages)
    known = np.arange(max(first_age, top + 1 - _LAW_AGES), top + 1)
    if closure.law == "lindbergson":
        return _lindbergson(mu[..., known - first_age, :], known, ages, closure)
    law = {"kannisto": _kannisto, "denuit_goderniaux": _denuit_goderniaux, "gavrilov": _gavrilov}
    return law[closure.law](mu[..., known - first_age, :], known, ages)


def _coale_kisker(start: Floats, g: Floats, final: float, n: int) -> Floats:
    """μ(x0 + j) = μ(x0 + j − 1)·exp(g + s·(j − 1)), with s such that μ(x0 + n) = `final`."""
    s = -(np.log(start / final) + n * g) / (n * (n - 1) / 2)
    j = np.arange(1.0, n + 1)[:, None]
    rises = start < final
    return _exp(np.log(start) + j * (g * rises) + j * (j - 1) / 2 * (s * rises))


def _linear(start: Floats, n: int) -> Floats:
    """q on a straight line to 0.63, or level if it is above already."""
    p = np.exp(-_exp(np.log(start)))
    share = np.arange(1, n + 1)[:, None] / n
    return -np.log(p + share * np.minimum(1 - _LINEAR_FINAL_Q - p, 0))


def _kannisto(mu: Floats, known: Ints, ages: Ints) -> Floats:
    """μ = a·e^(bx) / (1 + a·(e^(bx) − 1)), which is a straight line in logit μ."""
    if (mu >= 1).any():
        raise ViagerError(
            "La loi de Kannisto suppose μ < 1, or μ atteint ou dépasse 1 entre "
            f"{known[0]} et {known[-1]} ans. Ajustez moins d'âges ou changez de fermeture.",
            "fermeture",
        )
    logit = _line(np.log(mu / (1 - mu)), known[:, None], ages[:, None])
    return (1 + np.tanh(logit / 2)) / 2


def _denuit_goderniaux(mu: Floats, known: Ints, ages: Ints) -> Floats:
    """ln q = c·(130 − x)²."""
    square = (MAX_AGE - known[:, None]) ** 2.0
    c = (square * np.log(-np.expm1(-mu))).sum(axis=-2, keepdims=True) / (square**2).sum()
    p = -np.expm1(c * (MAX_AGE - ages[:, None]) ** 2)
    return -np.log(np.maximum(p, np.finfo(float).eps))


def _gavrilov(mu: Floats, known: Ints, ages: Ints) -> Floats:
    """μ = A·(x0 + x)^(n−1): a straight line in ln(x0 + x), for the x0 ≥ 0 that fits best.

    x0 is sought on an even grid of 1 / (x0 + x), which runs from Weibull's law to Gompertz's.
    """
    middle = known.mean()
    grid = np.linspace(1, 1e-4, 65) / middle
    x = np.log1p(grid[:, None] * (known - middle))
    x -= x.mean(axis=1, keepdims=True)
    y = np.log(mu)
    explained = np.abs(x / np.linalg.norm(x, axis=1, keepdims=True) @ y)
    best = grid[explained.argmax(axis=-2, keepdims=True)]
    return _exp(_line(y, *(np.log1p(best * (a[:, None] - middle)) for a in (known, ages))))


def _lindbergson(mu: Floats, known: Ints, ages: Ints, closure: Closure) -> Floats:
    """Makeham's A·e^(Bx) + C up to w, fitted as if each age had one death; then a straight line."""
    fitted = makeham_curves(known.astype(float), np.ones(len(known)), 1 / mu.mT)
    a, b, c = (parameter[..., None, :] for parameter in fitted)
    w, x = closure.bend_age or int(known[-1]), ages[:, None]
    ageing = a * np.exp(b * np.minimum(x, w))
    slope = np.maximum(b * ageing, 0) if closure.slope is None else closure.slope
    return _exp(np.log(ageing + c + slope * np.maximum(x - w, 0)))


def _line(y: Floats, x: Floats | Ints, new_x: Floats | Ints) -> Floats:
    """The least-squares line of y on x along the axis of ages, at `new_x`."""
    centre = x.mean(axis=-2, keepdims=True)
    dx = x - centre
    slope = (dx * y).sum(axis=-2, keepdims=True) / (dx**2).sum(axis=-2, keepdims=True)
    return y.mean(axis=-2, keepdims=True) + slope * (new_x - centre)


def _exp(log_mu: Floats) -> Floats:
    return np.exp(np.minimum(log_mu, _LOG_MU_OF_CERTAIN_DEATH))
