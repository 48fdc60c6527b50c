import json
import subprocess
import sys
from dataclasses import replace

import pytest

from vbbsym.paper import audit, ledger


@pytest.fixture
def whole_audit(results, monkeypatch):
    """The command gets the findings that the other tests have paid for."""
    findings = {finding.id: finding for finding in results.findings}
    monkeypatch.setattr(audit, "examine", lambda claim: findings[claim.id])


def test_summary(cli, whole_audit):
    code, out, err = cli("audit")
    assert (code, err) == (0, "")
    assert out.startswith("Errata") and max(map(len, out.splitlines())) <= 100


def test_json(cli, whole_audit):
    code, out, _ = cli("audit", "--format", "json")
    document = json.loads(out)
    claims = {claim["id"]: claim for claim in document["claims"]}
    assert (code, document["format"], document["holds"]) == (0, 1, True)
    assert list(claims) == list(ledger.CLAIMS)
    assert [claims["tab1"][key] for key in ("equation", "status")] == ["I", "proved"]
    edges = claims["endpointslambda"]
    assert (edges["equation"], edges["status"]) == ("90", "refuted")
    assert edges["witness"] == {"t_f": "1", "t/t_f": "1/4"}
    assert edges["correction"]["status"] == edges["right_on"]["status"] == "supported"
    assert claims["FP_W"]["checked_at"] == {"N": ["2", "3"]}
    assert (edges["quantity"], edges["changes_result"], edges["follows_from"]) == ("λ₊", True, None)
    assert claims["chardeteq"]["follows_from"] == document["faults"][0] == "Langevinx"
    assert claims["watermelon"]["status"] == "supported" and claims["watermelon"]["note"]
    scopes = [claims[id]["scope"] for id in ("legendre_conjecture", "FP_W", "watermelon")]
    assert scopes == ["general", "cases", "points"]


def test_a_number_shows_the_text_around_its_equation(cli):
    code, out, _ = cli("audit", "(79)", "34")
    headings = [line for line in out.splitlines() if line[:1].strip()]
    assert code == 0
    assert headings == [
        "(34) is a definition, of the coordinates x and θ.",
        "rholambda2, (79): supported",
        "cubic_edges, below (79): refuted",
    ]


def test_an_entry_that_fails_without_a_correction_exits_1(cli, monkeypatch):
    monkeypatch.setitem(ledger.CLAIMS, "quartic", replace(ledger.CLAIMS["quartic"], erratum=None))
    code, out, _ = cli("audit", "quartic", "--format", "json")
    assert (code, json.loads(out)["holds"]) == (1, False)


@pytest.mark.parametrize("name", ["105", "0", "E1", "", "36.5", "eq"])
def test_unknown_ids_are_refused(refusal, name):
    assert f"no entry is called {name!r}" in refusal("audit", "36", name)


def test_a_near_miss_gets_a_hint(refusal):
    assert "did you mean Langevinx" in refusal("audit", "Langvinx")


@pytest.mark.slow
def test_the_audit_loads_no_numba():
    program = (
        "import sys; from vbbsym.paper.audit import audit;"
        "assert audit(['74', '96']).holds; assert 'numba' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", program], check=True)
