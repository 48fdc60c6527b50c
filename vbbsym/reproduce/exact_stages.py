"""The symbolic stages: derive, tabulate, solve and generate."""

from pathlib import Path

import sympy as sp

from vbbsym._core.output import write_text
from vbbsym._core.tabular import markdown_table
from vbbsym.moments.tables.kinds import moment_table
from vbbsym.reproduce.exact_sections import display, section_of, write_table
from vbbsym.reproduce.section import Section
from vbbsym.theory import burgers, char_poly, emit, inverse, pipeline
from vbbsym.theory.moments import proofs
from vbbsym.theory.radicals import derivation as radicals
from vbbsym.theory.radicals.form import SOLVABLE

_TABLE_ORDER, _PRINTED_ORDER = 10, 5


def derive(out: Path) -> Section:
    body = (
        "Itô's lemma at symbolic N gives the equation of the average characteristic polynomial,"
        f"{display(char_poly.char_poly_pde())}which takes the place of (43). At large N, from a "
        f"flat start, it leads to (67):{display(sp.Eq(burgers.green_equation(), 0))}"
    )
    return section_of(pipeline.derivations(), "from Karlin-McGregor to (67)", body.strip())


def tabulate(out: Path) -> Section:
    links = write_table(out, moment_table(_TABLE_ORDER))
    body = (
        f"These are the rows of Table I. It goes on to order {_TABLE_ORDER} in {links}.\n\n"
        + moment_table(_PRINTED_ORDER).render("markdown")
    )
    return section_of(proofs.derivations(), f"exact moments to order {_TABLE_ORDER}", body.strip())


def solve(out: Path) -> Section:
    rows = [(form.theta, f"$`{sp.latex(form.edges[1] - sp.S.Half)}`$") for form in SOLVABLE]
    body = "\n".join(
        [
            "Radicals solve (67) at five times, and the discriminant gives the edges there.",
            "At any other time it is the density's inverse that is explicit.\n",
            markdown_table(["θ", "Half-width of the support"], rows),
        ]
    )
    chains = [radicals.derivation(), *inverse.derivations()]
    return section_of(chains, "radicals, and the density at any time", body)


def generate(out: Path) -> Section:
    """The installed kernels are never rewritten here, so that validation tests what users run."""
    files = emit.generate()
    (out / "kernels").mkdir(exist_ok=True)
    lines = ["The numba source was generated afresh and compared with the installed kernels.\n"]
    stale = [file for file in files if file.difference()]
    for file in files:
        write_text(out / "kernels" / file.path.name, file.source)
        verdict = "**differs**; run `vbbsym codegen`" if file in stale else "identical"
        lines.append(f"- [{file.path.name}](kernels/{file.path.name}): {verdict}")
    headline = f"{len(files) - len(stale)} of {len(files)} kernel files match their derivations"
    return Section(not stale, headline, "\n".join(lines))
