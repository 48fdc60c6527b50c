from vbbsym.theory import action


def test_the_action_leads_to_the_equations_of_the_poles():
    steps = action.derivation().steps
    assert [step.verdict.status for step in steps] == ["proved"] * 7
