"""The manual's pages on the paper. ``python -m vbbsym.paper.pages docs`` writes them."""

import sys
import textwrap
from pathlib import Path

from vbbsym._core.output import write_text
from vbbsym._core.tabular import markdown_table, markdown_text
from vbbsym.paper import report
from vbbsym.paper.audit import Audit, Finding, audit
from vbbsym.paper.numbering import DEFINITIONS, NUMBERS, cite

COMMAND = "python -m vbbsym.paper.pages docs"
_BANNER = f"<!-- Generated from vbbsym/paper/ by `{COMMAND}`. Do not edit. -->"

_ERRATA = """\
# Errata

This page lists the statements of Grela, Majumdar and Schehr,
[arXiv:2103.02545](https://arxiv.org/abs/2103.02545), that fail as printed, each with a witness and
a checked correction. The paper's main results stand: the Langevin equation (33), Burgers' equation
(48), the equation (67) for H, the three explicit densities and Table I.

{tally}

`vbbsym audit` computes these verdicts afresh. [Equations](equations.md) explains them, and lists
the claims that hold."""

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
| supported | they agree at every point tried, but no proof was found or the other side is numeric |
| refuted | they differ at the witness; the correction then goes through the same check |
| undecided | neither was shown; this fails the audit |

A verdict covers the values under "Checked at" and no others: "proved" beside N = 2, 3 is a proof
for those N, in all the remaining symbols. An entry with a tolerance is checked at sample points
alone. The tests change each printed side that holds, and each correction, by one part in a million,
and require a refutation."""


def pages(results: Audit) -> dict[str, str]:
    """The text of each page, by file name."""
    parts = {"errata.md": _errata(results), "equations.md": _equations(results)}
    return {name: "\n\n".join([_BANNER, *blocks]) + "\n" for name, blocks in parts.items()}


def _errata(results: Audit) -> list[str]:
    blocks = [_ERRATA.format(tally=textwrap.fill(report.tally(results), 100))]
    for kind, title in report.KINDS.items():
        blocks.append(f"## {title}")
        for finding in report.errata(results, kind):
            place = cite(finding.claim.place)
            blocks += [f"### {place[0].upper()}{place[1:]}: `{finding.id}`", _erratum(finding)]
    return blocks


def _erratum(finding: Finding) -> str:
    facts = dict(report.facts(finding))
    facts["Correction"] += f" ({finding.corrected and finding.corrected.status})"
    names = ("Printed", "Read as", "Correction", "Right for", "Affects", "Against", "Witness")
    return "\n".join(
        f"- **{name}:** {markdown_text(facts[name])}" for name in names if name in facts
    )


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
    claim, status = finding.claim, finding.printed.status
    verdict = "**refuted**" if status == "refuted" else status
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
