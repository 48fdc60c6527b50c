"""The stage that audits the paper."""

from pathlib import Path

from vbbsym.paper import audit as paper
from vbbsym.paper.report import summary, tally
from vbbsym.reproduce.section import Section


def audit(out: Path) -> Section:
    results = paper.audit()
    return Section(results.holds, tally(results), summary(results, "markdown"))
