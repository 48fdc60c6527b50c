"""The edges of the flat-to-flat law, and the explicit inverse of its density."""

import sympy as sp
from sympy.codegen.cfunctions import log1p

from vbbsym.codegen.spec import Kernel
from vbbsym.symbols import t_f
from vbbsym.theory.inverse import p, position, stable_forms
from vbbsym.theory.inverse_forms import E, drop, excess, phi, psi, root_T, u, v


def kernels() -> list[Kernel]:
    forms = stable_forms()
    edge_steps, edge_results = forms.edge_steps()
    shift_steps, shift_results = forms.shift_steps()
    log_r, log_s, far_excess = sp.symbols("log_r log_s far_excess", real=True)
    depth = sp.factor(-position(sp.exp(log_r), sp.exp(log_s)))
    return [
        Kernel(
            "edge",
            "1 - T, sqrt(T), and R - 1 and S - 1 at the lower edge, for u <= v.",
            [u, v, t_f],
            edge_results,
            edge_steps,
        ),
        Kernel(
            "overhang",
            "How far the support reaches below 0, and above 1.",
            [u, v, t_f, excess, far_excess],
            [depth.subs({log_r: log1p(excess), log_s: log1p(far_excess)})],
        ),
        Kernel(
            "inward",
            "The change in position when log(R) and log(S) fall by the amounts given.",
            [u, v, t_f, log_r, log_s],
            [depth],
        ),
        Kernel(
            "drop_at",
            "The fall of R + T/R where the density is p/pi, and p times its slope.",
            [p, u, v, E],
            [forms.drop(), forms.drop_rate()],
            [(phi, u * p), (psi, v * p), *forms.angle_steps()],
            inline=True,
        ),
        Kernel("drop_onset", "drop/p**2 at the edge.", [u, v, E], [forms.drop_onset()]),
        Kernel("headroom", "The drop at the centre.", [excess, E, root_T], [forms.headroom()]),
        Kernel(
            "shift_at",
            "The fall of log(R) and its slope in the drop; nan beyond the centre.",
            [drop, excess, E, root_T],
            shift_results,
            shift_steps,
            inline=True,
            elementary=True,
        ),
    ]
