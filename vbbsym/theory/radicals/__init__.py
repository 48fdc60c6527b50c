"""Internal. Equation (67) at the five times at which it is of degree four or less."""

from vbbsym.theory.radicals.form import ClosedForm, closed_form

__all__ = ["ClosedForm", "closed_form"]
