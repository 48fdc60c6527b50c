"""The chain from the determinant to the edges, and the faults that it must catch."""

import pytest
import sympy as sp

import vbbsym as vb
from vbbsym.symbols import H, N, Omega, T, t, t_f, theta, w, y
from vbbsym.theory import burgers, char_poly, coordinates, edges, langevin, pipeline

a, b = sp.symbols("a b", positive=True)
OMEGA = Omega(y, theta)
TRUE = langevin.position_sde()


def test_every_step_is_proved(chain):
    assert len(chain) == 6
    steps = [step for derivation in chain for step in derivation.steps]
    assert len(steps) > 30
    assert [step for step in steps if step.verdict.status != "proved"] == []


def test_the_langevin_equation_is_33():
    tau = t_f - t
    printed = sp.exp(a / tau) / (sp.exp(a / tau) - sp.exp(b / tau)) / (N * tau)
    assert (TRUE.drift(a), TRUE.pair(a, b), TRUE.noise(a)) == (-a / tau, printed, 1 / sp.sqrt(N))


def test_the_true_sde_gives_the_corrected_pde():
    sde = coordinates.x_sde()
    assert (sde.drift(a), sde.noise(a) ** 2) == (a / (2 * N * t_f), a**2 / (N * t_f))
    assert sde.pair(a, b) == a**2 / (N * t_f * (a - b))
    assert coordinates.y_sde().drift(a) == 0
    corrected = N * OMEGA / (2 * t_f) - OMEGA.diff(y, 2) / (2 * N * t_f)
    assert char_poly.char_poly_pde() == sp.Eq(OMEGA.diff(theta), corrected)


def test_the_printed_sde_gives_the_printed_pde_and_the_same_limit():
    printed_a1 = vb.ParticleSystem(
        pair=lambda a, b: a**2 / (a - b) / (N * t_f),
        noise=lambda a: (1 + theta) * a / t_f / sp.sqrt(N),
        time=theta,
    )
    printed_43 = (N - 1) * OMEGA / (2 * t_f) + (OMEGA.diff(y) - OMEGA.diff(y, 2)) / (2 * N * t_f)
    pde = char_poly.pde_in_y(printed_a1)
    assert sp.expand(pde.rhs - printed_43) == 0
    assert sp.expand(pde.rhs - char_poly.char_poly_pde().rhs) != 0
    assert burgers.implicit_solution(printed_a1) == burgers.green_equation()


def test_the_equation_for_h_is_67():
    assert burgers.green_equation() == w * H**theta * (T - H) - (1 - H)


@pytest.mark.parametrize("time", [0.01, 0.25, 0.5, 0.9])
def test_the_edges_agree_with_the_reference(time):
    half_width = edges.half_width(coordinates.x_sde())
    found = half_width.subs({T: sp.exp(-1), t_f: 1, t: sp.Rational(time)})
    true = float(vb.reference.edges(time, dps=20)[1])
    assert float(found) + 0.5 == pytest.approx(true, rel=1e-14, abs=0)


@pytest.mark.parametrize(
    ("sde", "step"),
    [
        (vb.ParticleSystem(lambda a: -TRUE.drift(a), TRUE.pair, TRUE.noise), "drift at N = 2"),
        (vb.ParticleSystem(TRUE.drift, TRUE.pair, lambda a: 1 / N), "noise"),
    ],
)
def test_a_fault_in_the_sde_is_refuted(sde, step):
    failure = next(pipeline.consequences(sde)).first_failure
    assert step in failure.name and failure.verdict.status == "refuted"


def test_a_flipped_pair_force_fails_at_both_ends_of_the_chain():
    flipped = vb.ParticleSystem(TRUE.drift, lambda a, b: -TRUE.pair(a, b), TRUE.noise)
    failures = [derivation.first_failure for derivation in pipeline.consequences(flipped)]
    assert [failure and failure.name for failure in failures[:4]] == [
        "The drift at N = 2",
        None,  # these two links are sound, whatever they are given
        None,
        "It has the right end",
    ]
    assert failures[4] is not None


def test_the_check_of_the_pde_can_fail():
    derivation = vb.Derivation("A wrong PDE")
    pde = char_poly.char_poly_pde()
    wrong = sp.Eq(pde.lhs, pde.rhs + OMEGA.diff(y) / N)
    char_poly.check_at(derivation, coordinates.x_sde(), wrong, sp.exp(y), 2)
    assert derivation.first_failure.verdict.status == "refuted"
