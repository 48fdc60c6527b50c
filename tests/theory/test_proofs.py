"""The derivations hold, and fail when a premise or a result is wrong."""

import vbbsym as vb
from vbbsym.moments.closed_forms import positions
from vbbsym.symbols import H, T, theta, w
from vbbsym.theory.coordinates import x_sde
from vbbsym.theory.moments import every_order, finite_proofs, proofs


def test_every_step_is_proved():
    statuses = [step.verdict.status for chain in proofs.derivations() for step in chain.steps]
    assert len(statuses) > 20 and set(statuses) == {"proved"}


def test_another_equation_for_h_is_caught():
    chain = proofs.x_derivation(w * H**theta * (T - H) - 2 * (1 - H))
    assert chain.first_failure.name.startswith("The residue")


def test_a_wrong_polylogarithm_is_caught(monkeypatch):
    words = positions.words
    monkeypatch.setattr(positions, "words", lambda j, d: (word[::-1] for word in words(j, d)))
    assert proofs.position_derivation().first_failure.name.endswith("order 4")


def test_a_lost_ito_drift_is_caught():
    true = x_sde()
    wrong = vb.ParticleSystem(pair=true.pair, noise=true.noise, time=theta)
    assert finite_proofs.hierarchy_derivation(wrong).first_failure.name.startswith(
        "The mean of p[1]"
    )
    assert every_order.derivation(wrong).first_failure.name == "A lone walker"
