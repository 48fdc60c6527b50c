"""The ledger is complete, its verdicts are the known ones, and its pages are current."""

import difflib
import pickle
from collections import Counter
from importlib import import_module
from pathlib import Path

import pytest

from vbbsym.paper import ledger, pages, report
from vbbsym.paper.ledger import CLAIMS, select
from vbbsym.paper.numbering import DEFINITIONS, NUMBERS

TESTS = Path(__file__).parent.parent
LABELS = dict(
    line.split("\t") for line in (TESTS / "data/equation_labels.tsv").read_text().splitlines()[2:]
)
ERRATA = {
    "formula": "FP_W Langevinx chardeteq Burgersfinite cubic_below_the_cut cubic_argument "
    "rhoexact polys sde moments_la",
    "range": "quadratic_branch Hexpansion soltheta3 endpointslambda watermelon omega_hessian "
    "Gzt_GUE",
    "misprint": "cubic_edges quartic quartic_edges special_times plugback omega_differential "
    "legendre_integral dyson_roots",
    "wording": "on_the_cut",
}


def test_every_entry_holds_as_printed_or_as_corrected(results):
    assert len(results.findings) >= 80
    assert [f.id for f in results.findings if not f.holds] == []
    assert results.holds


def test_the_errata_are_the_known_ones(results):
    found = {kind: [f.id for f in report.errata(results, kind)] for kind in report.KINDS}
    assert found == {kind: ids.split() for kind, ids in ERRATA.items()}
    refuted = {f.id for f in results.findings if f.printed.status == "refuted"}
    assert refuted == {claim.id for claim in CLAIMS.values() if claim.erratum}


def test_each_refutation_has_a_witness_at_which_the_sides_differ(results):
    for finding in results.findings:
        if finding.printed.status == "refuted":
            claimed, true = finding.printed.values
            assert finding.printed.witness and claimed != true, finding.id


def test_a_formula_right_on_part_of_its_range_says_where(results):
    assert all(finding.restricted.holds for finding in report.errata(results, "range"))


def test_numeric_checks_prove_nothing(results):
    sampled = [f for f in results.findings if f.claim.domain.tolerance is not None]
    assert {(f.corrected or f.printed).status for f in sampled} == {"supported"}


def test_the_legendre_conjecture_is_proved_for_every_n(results):
    (finding,) = (f for f in results.findings if f.id == "legendre_conjecture")
    assert finding.printed.status == "proved" and not finding.claim.domain.cases


def test_each_number_is_one_claim_or_one_definition():
    checked = [claim.equation for claim in CLAIMS.values() if claim.position == "at"]
    assert Counter([*checked, *DEFINITIONS]) == Counter(NUMBERS)
    assert set(NUMBERS) - set(LABELS.values()) == {"77", "103", "104", "A4", "A5", "C1"}


def test_each_label_names_its_own_equation():
    named = {claim.id: claim.place for claim in CLAIMS.values() if claim.id in LABELS}
    assert named | {label: number for number, (label, _) in DEFINITIONS.items()} == LABELS


def test_no_entry_hides_another():
    modules = [import_module(f"vbbsym.paper.claims.{name}") for name in ledger._CHAPTERS]
    ids = [claim.id.casefold() for module in modules for claim in module.CLAIMS]
    names = [*ids, *(label.casefold() for label, _ in DEFINITIONS.values())]
    assert len(set(names)) == len(names) == len(CLAIMS) + len(DEFINITIONS)


@pytest.mark.parametrize(
    ("name", "first"),
    [
        *((name, "Langevinx") for name in ("Langevinx", "langevinx", "36", 36, "(36)", "Eq. (36)")),
        *((name, "tab1") for name in ("I", "Table I", "tab1")),
        ("a1", "sde"),
        ("eq22", "eq22"),  # the label of (101)
        ("22", "id2"),
        ("80", "soltheta3"),
    ],
)
def test_names(name, first):
    assert select([name])[0][0].id == first


def test_results_can_cross_processes(results):
    copy = pickle.loads(pickle.dumps(results))
    assert report.summary(copy, "markdown") == report.summary(results, "markdown")


@pytest.mark.parametrize("format", ["text", "markdown"])
def test_the_summary_puts_errata_first_and_omits_nothing(results, format):
    text = report.summary(results, format)
    errata, rest = text.split("Claims that hold as printed")
    words = [part.replace("`", " ").split() for part in (rest, errata)]
    assert all(claim.id in words[claim.erratum is not None] for claim in CLAIMS.values())
    assert text.endswith("holds.\n")


@pytest.mark.parametrize("name", ["errata.md", "equations.md"])
def test_the_page_is_current(results, name):
    saved = (TESTS.parent / "docs" / name).read_text("utf-8").splitlines()
    changes = list(difflib.unified_diff(saved, pages.pages(results)[name].splitlines(), n=0))
    assert not changes, "\n".join([f"docs/{name} is stale: run `{pages.COMMAND}`", *changes])
