"""Truncated power series of balls. FLINT's own type truncates at a process-wide order."""

from flint import arb, arb_poly, fmpq

from vbbsym.finite.matrices import Balls, balls


def coefficients(series: arb_poly, terms: int) -> Balls:
    return balls(series[order] for order in range(terms))


def times(left: arb_poly, right: arb_poly, terms: int) -> arb_poly:
    return (left * right).truncate(terms)


def exponential(rate: fmpq, s: fmpq, terms: int) -> arb_poly:
    """exp(rate x) about x = s."""
    series, factor = [arb(rate * s).exp()], arb(rate)
    for order in range(1, terms):
        series.append(series[-1] * factor / order)
    return arb_poly(series)


def gaussian_series(value: arb, slope: fmpq | arb, curvature: fmpq, terms: int) -> list[arb]:
    """The Taylor coefficients of value exp(slope x - curvature x^2 / 2): Hermite's recurrence."""
    series = [value]
    if terms > 1:
        previous, rate, bend = arb(0), arb(slope), arb(curvature)
        for order in range(1, terms):
            series.append((rate * series[-1] - bend * previous) / order)
            previous = series[-2]
    return series
