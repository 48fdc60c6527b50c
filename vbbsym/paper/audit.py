"""Run the ledger. No verdict is stored: each is computed when it is asked for."""

from collections.abc import Iterable
from dataclasses import dataclass

from vbbsym._core.progress import progress
from vbbsym.paper.claim import Claim
from vbbsym.paper.ledger import CLAIMS, select
from vbbsym.paper.numbering import DEFINITIONS
from vbbsym.paper.verify import Outcome, verify


@dataclass(frozen=True)
class Finding:
    """The verdicts on one claim: as printed, as corrected, and as printed on a smaller range."""

    id: str
    printed: Outcome
    corrected: Outcome | None = None
    restricted: Outcome | None = None

    @property
    def claim(self) -> Claim:
        return CLAIMS[self.id]  # looked up, since its functions cannot be pickled

    @property
    def follows_from(self) -> str | None:
        """The id of the entry whose fault this one inherits, if it is refuted."""
        erratum = self.claim.erratum
        return erratum.follows_from if erratum and self.corrected else None

    @property
    def scope(self) -> str:
        """What was checked: the "general" statement, exact "cases" of it, or sample "points"."""
        domain = self.claim.domain
        return "points" if domain.tolerance is not None else "cases" if domain.cases else "general"

    @property
    def holds(self) -> bool:
        """Whether the claim holds as printed, or fails and all that its erratum says holds."""
        if self.corrected is None:
            return self.printed.holds
        return self.corrected.holds and (self.restricted is None or self.restricted.holds)


@dataclass(frozen=True)
class Audit:
    """The findings, and the numbers of the equations that are mere definitions."""

    findings: tuple[Finding, ...]
    definitions: tuple[str, ...]

    @property
    def holds(self) -> bool:
        """Whether every claim holds, as printed or as corrected."""
        return all(finding.holds for finding in self.findings)


def examine(claim: Claim) -> Finding:
    """Check the printed form and, if it is refuted, the erratum."""
    printed, erratum = verify(claim, claim.printed, claim.domain), claim.erratum
    if printed.status != "refuted" or erratum is None:
        return Finding(claim.id, printed)
    corrected = verify(claim, erratum.corrected, claim.domain)
    restricted = verify(claim, claim.printed, erratum.right_on) if erratum.right_on else None
    return Finding(claim.id, printed, corrected, restricted)


def audit(ids: Iterable[str | int] | None = None) -> Audit:
    """Check the entries with these ids, labels or equation numbers; by default, all."""
    if ids is None:
        claims, definitions = list(CLAIMS.values()), list(DEFINITIONS)
    else:
        claims, definitions = select([ids] if isinstance(ids, (str, int)) else ids)
    findings = []
    with progress("Auditing the paper", len(claims)) as advance:
        for claim in claims:
            findings.append(examine(claim))
            advance()
    return Audit(tuple(findings), tuple(definitions))
