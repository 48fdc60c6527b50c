"""An audit as text, Markdown or JSON."""

import json
import math
import re
import textwrap
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from vbbsym._core.tabular import markdown_table, markdown_text
from vbbsym.paper.audit import Audit, Finding
from vbbsym.paper.claim import Claim, Domain, Erratum
from vbbsym.paper.ledger import CLAIMS, heirs
from vbbsym.paper.numbering import DEFINITIONS, cite
from vbbsym.paper.verify import Outcome

PAPER = "arXiv:2103.02545"
RESULTS, SLIPS, MISPRINTS = GROUPS = (
    "Faults that change a result",
    "Slips that change no result",
    "Misprints that change no result",
)
_WIDTH = 100
_LABEL_WIDTH = 14


def summary(results: Audit, format: str = "text") -> str:
    """The errata first, then the claims that hold, as "text" or "markdown"."""
    if format not in ("text", "markdown"):
        raise ValueError(f"format must be 'text' or 'markdown', got {format!r}")
    section = _text_section if format == "text" else _markdown_section
    sections = [section(title, rows) for title, rows in _summary_rows(results) if rows]
    return "\n\n".join([*sections, _wrapped(tally(results))]) + "\n"


def details(results: Audit) -> str:
    """Each entry in full, as text."""
    blocks = [f"{cite(n)} is a definition, of {DEFINITIONS[n][1]}." for n in results.definitions]
    for finding in results.findings:
        heading = f"{finding.id}, {cite(finding.claim.place)}: {verdict_in_brief(finding)}"
        lines = [_wrapped(text, f"  {name}".ljust(_LABEL_WIDTH)) for name, text in facts(finding)]
        blocks.append("\n".join([heading, *lines]))
    return "\n\n".join(blocks) + "\n"


def as_json(results: Audit) -> str:
    """Each entry in full. "status" is the verdict on the printed form."""
    document = {
        "format": 1,
        "paper": PAPER,
        "holds": results.holds,
        "faults": [f.id for group in GROUPS for f in faults(results, group)],
        "claims": [_record(finding) for finding in results.findings],
        "definitions": [
            {"id": DEFINITIONS[number][0], "equation": number, "defines": DEFINITIONS[number][1]}
            for number in results.definitions
        ],
    }
    return json.dumps(document, indent=2) + "\n"


def tally(results: Audit) -> str:
    """The count of each verdict, with each fault once, and whether all is accounted for."""
    counts = Counter(finding.printed.status for finding in results.findings)
    general = sum(f.printed.status == "proved" and f.scope == "general" for f in results.findings)
    inherited = sum(finding.follows_from is not None for finding in results.findings)
    failures = [finding.id for finding in results.findings if not finding.holds]
    return (
        f"{len(results.findings)} claims of {PAPER}, as printed: {general} proved in general, "
        f"{counts['proved'] - general} proved in finitely many cases, "
        f"{counts['supported']} supported, {counts['refuted']} refuted "
        f"({counts['refuted'] - inherited} distinct faults), {counts['undecided']} undecided"
        + (f". Unresolved: {', '.join(failures)}." if failures else ". Every correction holds.")
    )


def faults(results: Audit, group: str) -> list[Finding]:
    """The mended faults of one group. An entry that inherits a fault is not another."""
    mended = [f for f in results.findings if f.corrected and f.holds and not f.follows_from]
    return [f for f in mended if f.claim.erratum and _group(f.claim.erratum) == group]


def _group(erratum: Erratum) -> str:
    return RESULTS if erratum.changes_result else MISPRINTS if erratum.kind == "misprint" else SLIPS


def _named(claim: Claim) -> str:
    return f"{claim.id} {claim.position} {cite(claim.equation)}"


def facts(finding: Finding) -> list[tuple[str, str]]:
    """All that is known of one entry, as (name, text)."""
    claim, erratum = finding.claim, finding.claim.erratum
    rows = [
        ("Printed", claim.statement),
        ("Read as", claim.reading),
        ("Domain", claim.domain.text),
        ("Against", claim.against),
        ("Checked at", _cases(claim.domain)),
        ("Verdict", _verdict(finding.printed)),
        ("Witness", witness(finding.printed)),
    ]
    if erratum and finding.corrected:
        rows += [("Correction", erratum.statement), ("Its verdict", _verdict(finding.corrected))]
        if erratum.right_on and finding.restricted:
            rows += [("Right for", f"{erratum.right_on.text} ({finding.restricted.status})")]
        rows += [("Affects", erratum.affects)]
        if finding.follows_from:
            rows += [("Comes from", _named(CLAIMS[finding.follows_from]))]
        rows += [("Passes to", ", ".join(map(_named, heirs(claim.id))))]
    rows += [("Note", claim.note)]
    return [(name, text) for name, text in rows if text]


def extent(domain: Domain) -> str:
    """In brief, what a verdict covers: each explicit index, or the number of sample points."""
    if domain.tolerance is None:
        return _cases(domain)
    points = math.prod(len(values) for values in domain.cases.values())
    walkers = f"{_values('N', domain.cases['N'])}; " if "N" in domain.cases else ""
    return f"{walkers}{points} points, to {domain.tolerance:g}"


def _cases(domain: Domain) -> str:
    return "; ".join(_values(name, values) for name, values in domain.cases.items())


def _values(name: str, values: Sequence[Any]) -> str:
    if isinstance(values, range) and len(values) > 3:
        return f"{name} = {values[0]} to {values[-1]}"
    return f"{name} = {', '.join(map(str, values))}"


def witness(outcome: Outcome) -> str:
    """Where a refuted claim fails, and by how much."""
    if outcome.witness is None or outcome.values is None:
        return ""
    point = ", ".join(f"{name} = {value}" for name, value in outcome.witness.items())
    printed, true = outcome.values
    gap = f"{outcome.quantity or 'the value'} is {true}, and the printed form gives {printed}"
    return f"at {point}, {gap}" if point else gap


def verdict_in_brief(finding: Finding, outcome: Outcome | None = None) -> str:
    """The status, of the printed form by default. A proof of a few cases says that it is one."""
    status = (outcome or finding.printed).status
    return "proved in cases" if (status, finding.scope) == ("proved", "cases") else status


def _verdict(outcome: Outcome) -> str:
    return f"{outcome.status}: {outcome.method}"


def _summary_rows(results: Audit) -> list[tuple[str, list[tuple[str, str, str]]]]:
    def row(finding: Finding, text: str) -> tuple[str, str, str]:
        return cite(finding.claim.place), finding.id, text

    def correction(finding: Finding) -> str:
        statement = finding.claim.erratum.statement if finding.claim.erratum else ""
        later = ", ".join(map(_named, heirs(finding.id)))
        return statement + (f". The fault passes to {later}" if later else "")

    def standing(finding: Finding) -> str:
        explicit = extent(finding.claim.domain)
        remark = ", with a note" if finding.claim.note else ""
        return verdict_in_brief(finding) + (f" ({explicit})" if explicit else "") + remark

    findings = results.findings
    return [
        *(
            (
                f"Errata, corrected: {group.lower()}",
                [row(f, correction(f)) for f in faults(results, group)],
            )
            for group in GROUPS
        ),
        ("Unresolved", [row(f, f.printed.status) for f in findings if not f.holds]),
        ("Claims that hold as printed", [row(f, standing(f)) for f in findings if f.printed.holds]),
    ]


def _text_section(title: str, rows: list[tuple[str, str, str]]) -> str:
    lines = [_wrapped(text, f"  {place:<12} {name:<22} ") for place, name, text in rows]
    return "\n".join([title, *lines])


def _markdown_section(title: str, rows: list[tuple[str, str, str]]) -> str:
    last = "Corrected" if title.startswith("Errata") else "Verdict"
    cells = [(place, f"`{name}`", markdown_text(text)) for place, name, text in rows]
    return f"**{title}**\n\n{markdown_table(('Place', 'Id', last), cells)}"


def _wrapped(text: str, margin: str = "") -> str:
    """Lines never break inside a short bracket, so that formulas stay readable."""
    glued = re.sub(r"\([^()]{1,24}\)", lambda match: match[0].replace(" ", "\xa0"), text)
    lines = textwrap.fill(
        glued,
        _WIDTH,
        initial_indent=margin,
        subsequent_indent=" " * len(margin),
        break_long_words=False,
        break_on_hyphens=False,
    )
    return lines.replace("\xa0", " ")


def _record(finding: Finding) -> dict[str, Any]:
    claim, erratum = finding.claim, finding.claim.erratum
    record = {
        "id": claim.id,
        "equation": claim.equation,
        "position": claim.position,
        **asdict(finding.printed),
        "scope": finding.scope,
        "resolved": finding.holds,
        "follows_from": finding.follows_from,
        "statement": claim.statement,
        "reading": claim.reading or None,
        "note": claim.note or None,
        "against": claim.against,
        **_domain_record(claim.domain),
    }
    if erratum and finding.corrected:
        record["kind"], record["affects"] = erratum.kind, erratum.affects
        record["changes_result"] = erratum.changes_result
        record["correction"] = {"statement": erratum.statement, **asdict(finding.corrected)}
        if erratum.right_on and finding.restricted:
            record["right_on"] = {**_domain_record(erratum.right_on), **asdict(finding.restricted)}
    return record


def _domain_record(domain: Domain) -> dict[str, Any]:
    values = {name: [str(value) for value in values] for name, values in domain.cases.items()}
    return {"domain": domain.text, "checked_at": values, "tolerance": domain.tolerance}
