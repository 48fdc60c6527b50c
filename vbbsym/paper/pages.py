"""The manual's pages on the paper. ``python -m vbbsym.paper.pages docs`` writes them."""

import sys
import textwrap
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from vbbsym._core.output import write_text
from vbbsym._core.tabular import markdown_table, markdown_text
from vbbsym.paper import report
from vbbsym.paper.audit import Audit, Finding, audit
from vbbsym.paper.ledger import heirs
from vbbsym.paper.numbering import DEFINITIONS, NUMBERS, cite

COMMAND = "python -m vbbsym.paper.pages docs"
_FOOTER = f"This page is written from the ledger in `vbbsym/paper/` by `{COMMAND}`."

_ERRATA = """\
# Errata

The main results of Grela, Majumdar and Schehr,
[arXiv:2103.02545](https://arxiv.org/abs/2103.02545), stand: the map to Dyson's bridge (13), the
Langevin equation (33), Burgers' equation (48), the equation (67) for H, the three explicit
densities apart from two misprinted endpoints, the edges (88) and (89), Table I and the kernels
(102) to (104). If you use its formulas, these are the faults that change a result:

{overview}

The other faults are slips and harmless misprints. Each fault is listed once, with a witness and a
checked correction. One arXiv source text was audited. Other versions, the published one too, may
differ in their text and in their numbering.

{tally}

`vbbsym audit` computes these verdicts afresh. [Equations](equations.md) explains them, and lists
the claims that hold."""

_IN_FULL = (
    "Printed",
    "Read as",
    "Correction",
    "Right for",
    "Affects",
    "Against",
    "Witness",
    "Note",
)

_INHERITED = ("Read as", "Correction", "Witness", "Note")

_NOTES = """\
## Notes on claims that hold

These hold under the reading given. Each leaves a branch, a range or a word to the reader."""

_EQUATIONS = """\
# The paper, equation by equation

`vbbsym audit` checks the claims of [arXiv:2103.02545](https://arxiv.org/abs/2103.02545), Sections
I to V and Appendices A to D. With no argument it prints a summary, [errata](errata.md) first.
Give it an id, or a label of the paper's source, for one entry in full. Give it a number (`36`,
`"(36)"`, `A1`, or `I` for the table) for that equation and the formulas in the text around it.

```console
$ vbbsym audit endpointslambda
{example}
```

It exits 0 when every entry holds, as printed or as corrected, and 1 otherwise.

## How a claim is checked

An entry is data: the statement as printed, its domain, and an independent side to compare it with.
Formulas are set in plain text, with the paper's symbols and without some superscripts. Where the
text leaves a choice, the entry says how it was read.

| Verdict | Meaning |
| --- | --- |
| proved | [`check`](checking.md) showed by exact algebra that the sides are equal |
| proved in cases | the same, but only for the few values of N or of an index under "Checked at" |
| supported | they agree at every point tried, but no proof was found or the other side is numeric |
| refuted | they differ at the witness; the correction then goes through the same check |
| undecided | neither was shown; this fails the audit |

Each claim is judged as its own text states it: on the range and the branch that the text gives. A
remark on one that holds is a note. An entry that fails only because an earlier one does names that
one, and the fault is counted once. In JSON these are `note` and `follows_from`; "proved in cases"
is the `status` "proved" with the `scope` "cases".

A verdict covers the values under "Checked at" and no others: beside N = 2, 3 it is a proof for
those N, in all the remaining symbols. An entry with a tolerance is checked at sample points alone:
to 1e-20 (relative) against mpmath or ball arithmetic, and to 1e-11 against quadrature in doubles.
The tests change each printed side that holds, and each correction, by one part in a million, and
require a refutation.

The limit (91) is checked to 1e-10. The characteristics, (52) to (60), are proved as series in θ up
to order 3, for any initial function. Simulations in the figures are not checked, and nor are
results quoted from other papers, unless the paper prints them, as it does (10) and (97)."""


def pages(results: Audit) -> dict[str, str]:
    """The text of each page, by file name."""
    parts = {"errata.md": _errata(results), "equations.md": _equations(results)}
    return {name: "\n\n".join([*blocks, _FOOTER]) + "\n" for name, blocks in parts.items()}


def _errata(results: Audit) -> list[str]:
    overview = [
        (
            cite(f.claim.place),
            *(markdown_text(_facts(f)[name]) for name in ("Affects", "Right for")),
        )
        for f in report.faults(results, report.RESULTS)
    ]
    table = markdown_table(("Place", "Affects", "Right for"), overview)
    blocks = [_ERRATA.format(overview=table, tally=textwrap.fill(report.tally(results), 100))]
    findings = {finding.id: finding for finding in results.findings}
    for group in report.GROUPS:
        blocks.append(f"## {group}")
        for finding in report.faults(results, group):
            blocks += [f"### {_heading(finding)}", _listed(finding, _IN_FULL)]
            if later := [findings[claim.id] for claim in heirs(finding.id)]:
                blocks.append("The same fault passes to:")
                blocks.append("\n".join(_nested(heir, _INHERITED) for heir in later))
    noted = [f for f in results.findings if f.printed.holds and f.claim.note]
    notes = (_nested(finding, ("Printed", "Read as", "Note")) for finding in noted)
    return [*blocks, _NOTES, "\n".join(notes)]


def _heading(finding: Finding) -> str:
    place = cite(finding.claim.place)
    return f"{place[0].upper()}{place[1:]}: `{finding.id}`"


def _facts(finding: Finding) -> defaultdict[str, str]:
    """How the checker reached a verdict is left out, since that may change."""
    facts = defaultdict(str, report.facts(finding))
    facts["Correction"] += f" ({report.verdict_in_brief(finding, finding.corrected)})"
    erratum = finding.claim.erratum
    facts["Right for"] = erratum.right_on.text if erratum and erratum.right_on else ""
    return facts


def _listed(finding: Finding, names: Sequence[str], indent: str = "") -> str:
    facts = _facts(finding)
    return "\n".join(
        f"{indent}- **{name}:** {markdown_text(facts[name])}" for name in names if facts[name]
    )


def _nested(finding: Finding, names: Sequence[str]) -> str:
    return f"- {_heading(finding)}\n{_listed(finding, names, '  ')}"


def _equations(results: Audit) -> list[str]:
    example = Audit(tuple(f for f in results.findings if f.id == "endpointslambda"), ())
    rows = {f.claim.equation: _row(f) for f in results.findings if f.claim.position == "at"}
    for number in results.definitions:
        label, meaning = DEFINITIONS[number]
        rows[number] = [cite(number), f"`{label}`", "definition", meaning, ""]
    header = ("Place", "Id", "As printed", "Checked against, or defines", "Checked at")
    inline = [_row(finding) for finding in results.findings if finding.claim.position != "at"]
    return [
        _EQUATIONS.format(example=report.details(example).rstrip()),
        "## Numbered equations",
        f"Of the {len(NUMBERS) - 1} numbered equations, {len(results.definitions)} are mere "
        "definitions. The others, and Table I, are checked.",
        markdown_table(header, (rows[number] for number in NUMBERS)),
        "## Formulas in the text",
        markdown_table(header, inline),
    ]


def _row(finding: Finding) -> list[str]:
    claim, verdict = finding.claim, report.verdict_in_brief(finding)
    if finding.follows_from:
        verdict += f", following `{finding.follows_from}`"
    elif verdict == "refuted":
        verdict = "**refuted**"
    elif claim.note:
        verdict += ", with a [note](errata.md)"
    against, extent = map(markdown_text, (claim.against, report.extent(claim.domain)))
    return [cite(claim.place), f"`{claim.id}`", verdict, against, extent]


def _write(folder: Path) -> None:
    results = audit()
    if not results.holds:
        sys.exit(report.tally(results))
    for name, text in pages(results).items():
        write_text(folder / name, text)


if __name__ == "__main__":
    if len(sys.argv) != 2 or not Path(sys.argv[1]).is_dir():
        sys.exit(f"give the folder of the manual, as in: {COMMAND}")
    _write(Path(sys.argv[1]))
