import sympy as sp

from vbbsym.theory import inverse, inverse_forms


def test_every_step_is_proved():
    steps = [step for chain in inverse.derivations() for step in chain.steps]
    assert len(steps) > 10
    assert {step.verdict.status for step in steps} == {"proved"}


def test_a_wrong_stable_form_is_caught(monkeypatch):
    monkeypatch.setitem(inverse_forms._RATES, inverse_forms.bend, inverse_forms.psi**2)
    assert inverse.derivations()[1].first_failure.name == "Its rate"


def test_the_series_are_right_up_to_pi():
    for angle in (sp.Rational(1, 1000), 1, sp.Rational(314, 100)):
        angles = {inverse_forms.phi: sp.Float(angle, 40), inverse_forms.psi: sp.Float(angle, 40)}
        values = dict(angles)
        for name, expression in inverse_forms.StableForms.angle_steps():
            values[name] = expression.xreplace(values)
        for name, meaning in inverse_forms._MEANINGS.items():
            assert abs(values[name] / meaning.subs(angles) - 1) < 2e-16
