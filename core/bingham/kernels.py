"""The Bingham normalising constant, its inverse problem, and the EM loop that needs both."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..compiled import kernel

# Each component sees this much of a uniformly spread observation. Without it, a few repeated or
# rounded readings make a component of unbounded density, and BIC chooses it.
PSEUDO_OBSERVATION = 0.1

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(32)
_NODES, _WEIGHTS = (_NODES + 1) / 2, _WEIGHTS / 2


class Components(NamedTuple):
    """A mixture being fitted: weights (k,), kappas (k, 2), axes (k, 3, 3) with rows e1, e2, e3."""

    weights: Floats
    kappas: Floats
    axes: Floats


@kernel
def _scaled_bessel(z: float) -> tuple[float, float, float]:
    """Return exp(-z) I_n(z) for n = 0, 1, 2 (Abramowitz and Stegun 9.6.10 and 9.7.1).

    scipy's cannot be called from a cached kernel.
    """
    if z < 19.0:
        quarter, term = z * z / 4, 1.0
        i0, i1, i2 = 1.0, 1.0, 0.5
        k = 1
        while term > 1e-17 * i0:
            term *= quarter / (k * k)
            i0 += term
            i1 += term / (k + 1)
            i2 += term / ((k + 1) * (k + 2))
            k += 1
        scale = math.exp(-z)
        return i0 * scale, i1 * scale * z / 2, i2 * scale * quarter
    term0, term1, i0, i1 = 1.0, 1.0, 1.0, 1.0
    for k in range(1, 38):
        term0 *= (2 * k - 1) ** 2 / (8 * k * z)
        term1 *= ((2 * k - 1) ** 2 - 4) / (8 * k * z)
        i0 += term0
        i1 += term1
        if term0 < 1e-17:
            break
    scale = 1 / math.sqrt(2 * math.pi * z)
    return i0 * scale, i1 * scale, (i0 - 2 * i1 / z) * scale


@kernel
def moments(kappa1: float, kappa2: float) -> tuple[float, float, float, float, float, float]:
    """Return log A, the means of x^2 and y^2, and their variances and covariance (xx, xy, yy).

    A is the integral of exp(kappa1 x^2 + kappa2 y^2) over the sphere, for kappas of at most 0. The
    angle about x integrates to Bessel functions, and x is left to Gauss-Legendre quadrature.
    """
    reach = min(1.0, 6.5 / math.sqrt(max(-kappa1, 1.0)))
    total = xx = yy = xxxx = xxyy = yyyy = 0.0
    for node in range(len(_NODES)):
        x2 = (reach * _NODES[node]) ** 2
        ring = 1 - x2
        i0, i1, i2 = _scaled_bessel(-kappa2 * ring / 2)
        weight = _WEIGHTS[node] * math.exp(kappa1 * x2)
        y2 = ring * (i0 - i1) / 2
        total += weight * i0
        xx += weight * i0 * x2
        yy += weight * y2
        xxxx += weight * i0 * x2 * x2
        xxyy += weight * y2 * x2
        yyyy += weight * ring * ring * (3 * i0 - 4 * i1 + i2) / 8
    xx, yy = xx / total, yy / total
    log_a = math.log(4 * math.pi * reach * total)
    return log_a, xx, yy, xxxx / total - xx * xx, xxyy / total - xx * yy, yyyy / total - yy * yy


@kernel
def solve_kappas(tau1: float, tau2: float, kappa1: float, kappa2: float) -> tuple[float, ...]:
    """Return the kappas whose means of x^2 and y^2 are the taus, and log A, by Newton's method.

    The kappas given are a first guess, and may be 0 for none.
    """
    # Exact for a tight cluster and for a uniform spread.
    rough1, rough2 = 0.5 / (1 - tau1 - tau2) - 0.5 / tau1, 0.5 / (1 - tau1 - tau2) - 0.5 / tau2
    if not (2 * rough1 < kappa1 < rough1 / 2 and 2 * rough2 - 1 < kappa2 < rough2 / 2 + 1):
        kappa1, kappa2 = min(rough1, 0.0), min(rough2, 0.0)
    log_a = 0.0
    for _ in range(50):
        log_a, xx, yy, var_x, cov, var_y = moments(kappa1, kappa2)
        determinant = var_x * var_y - cov * cov
        step1 = (var_y * (tau1 - xx) - cov * (tau2 - yy)) / determinant
        step2 = (var_x * (tau2 - yy) - cov * (tau1 - xx)) / determinant
        # Never more than halfway to zero from far below: the variances grow fast on that side.
        step1 = min(step1, -kappa1 if kappa1 > -2 else -kappa1 / 2)
        step2 = min(step2, -kappa2 if kappa2 > -2 else -kappa2 / 2)
        kappa1, kappa2 = kappa1 + step1, kappa2 + step2
        curvature = var_x * step1 * step1 + 2 * cov * step1 * step2 + var_y * step2 * step2
        log_a += xx * step1 + yy * step2 + curvature / 2
        if curvature < 1e-7:  # what is left is of third order
            break
    return kappa1, kappa2, log_a


@kernel
def _maximise(sums: Floats, count: int, model: Components, quadratic: Floats) -> None:
    """M-step, from each component's summed memberships times (1, xx, yy, zz, xy, xz, yz).

    ``quadratic`` receives the coefficients of the same seven terms in log(weight x density).
    """
    scatter = np.empty((3, 3))
    for k in range(len(sums)):
        size = sums[k, 0] + PSEUDO_OBSERVATION
        for i in range(3):
            scatter[i, i] = (sums[k, 1 + i] + PSEUDO_OBSERVATION / 3) / size
            for j in range(i):
                scatter[i, j] = scatter[j, i] = sums[k, 3 + i + j] / size
        taus, vectors = np.linalg.eigh(scatter)
        kappa1, kappa2, log_a = solve_kappas(
            taus[0], taus[1], model.kappas[k, 0], model.kappas[k, 1]
        )
        model.weights[k] = max(sums[k, 0] / count, 1e-300)
        model.kappas[k, 0], model.kappas[k, 1] = kappa1, kappa2
        quadratic[k, 0] = math.log(model.weights[k]) - log_a
        for i in range(3):
            for j in range(3):
                model.axes[k, i, j] = vectors[j, i]
            for j in range(i + 1):
                form = (
                    kappa1 * vectors[i, 0] * vectors[j, 0] + kappa2 * vectors[i, 1] * vectors[j, 1]
                )
                quadratic[k, 1 + i if i == j else 3 + i + j] = form if i == j else 2 * form


@kernel
def _expect(terms: Floats, quadratic: Floats, sums: Floats) -> float:
    """E-step: refill ``sums`` and return the log-likelihood (eq. 3).

    Memberships include the mixing weights. The paper's eq. 4 omits them, and then the likelihood
    can fall.
    """
    components = len(quadratic)
    density = np.empty(components)
    sums.fill(0.0)
    log_likelihood = 0.0
    for n in range(len(terms)):
        peak = -math.inf
        for k in range(components):
            value = 0.0
            for term in range(7):
                value += quadratic[k, term] * terms[n, term]
            density[k] = value
            peak = max(peak, value)
        total = 0.0
        for k in range(components):
            density[k] = math.exp(density[k] - peak)
            total += density[k]
        log_likelihood += peak + math.log(total)
        for k in range(components):
            membership = density[k] / total
            for term in range(7):
                sums[k, term] += membership * terms[n, term]
    return log_likelihood


@kernel
def iterate(
    terms: Floats, sums: Floats, model: Components, steps: int, tolerance: float
) -> tuple[float, bool]:
    """Run up to ``steps`` (at least 2) of EM in place. Return log-likelihood and convergence."""
    quadratic = np.empty((len(sums), 7))
    previous = -math.inf
    for _ in range(steps):
        _maximise(sums, len(terms), model, quadratic)
        current = _expect(terms, quadratic, sums)
        if abs(current - previous) < tolerance * len(terms):
            return current, True
        previous = current
    return previous, False
