"""The ledger is complete, its verdicts are the known ones, and its pages are current."""

import difflib
import pickle
from collections import Counter
from dataclasses import replace
from importlib import import_module
from pathlib import Path

import pytest

from vbbsym.paper import ledger, pages, report
from vbbsym.paper.audit import examine
from vbbsym.paper.ledger import CLAIMS, select
from vbbsym.paper.numbering import DEFINITIONS, NUMBERS

TESTS = Path(__file__).parent.parent
LABELS = dict(
    line.split("\t") for line in (TESTS / "data/equation_labels.tsv").read_text().splitlines()[2:]
)
FAULTS = {
    report.RESULTS: "Langevinx cubic_edges quartic_edges endpointslambda polys moments_la",
    report.SLIPS: "FP_W cubic_below_the_cut omega_hessian",
    report.MISPRINTS: "quartic plugback legendre_integral dyson_roots",
}
INHERITED = {
    "chardeteq": "Langevinx",
    "Burgersfinite": "Langevinx",
    "sde": "Langevinx",
    "cubic_argument": "cubic_below_the_cut",
    "rhoexact": "polys",
    "omega_differential": "plugback",
}
NOTED = "quadratic_branch case2 Hexpansion soltheta3 on_the_cut special_times watermelon Gzt_GUE"


def test_every_entry_holds_as_printed_or_as_corrected(results):
    assert len(results.findings) >= 80
    assert [f.id for f in results.findings if not f.holds] == []
    assert results.holds


def test_the_errata_are_the_known_ones(results):
    found = {group: [f.id for f in report.faults(results, group)] for group in report.GROUPS}
    assert found == {group: ids.split() for group, ids in FAULTS.items()}
    assert {f.id: f.follows_from for f in results.findings if f.follows_from} == INHERITED
    assert set(INHERITED.values()) <= set(" ".join(FAULTS.values()).split())
    refuted = {f.id for f in results.findings if f.printed.status == "refuted"}
    assert refuted == {claim.id for claim in CLAIMS.values() if claim.erratum}


def test_a_remark_on_a_branch_or_a_word_is_a_note_on_a_claim_that_holds(results):
    assert [f.id for f in results.findings if f.printed.holds and f.claim.note] == NOTED.split()


def test_the_tally_counts_each_fault_once_and_case_checks_apart(results):
    proved = [f.claim.domain.cases for f in results.findings if f.printed.status == "proved"]
    general, in_cases = proved.count({}), sum(map(bool, proved))
    tally = report.tally(results)
    assert f" {general} proved in general, {in_cases} proved in finitely many cases" in tally
    assert "19 refuted (13 distinct faults)" in tally


def test_each_refutation_has_a_witness_at_which_the_sides_differ(results):
    for finding in results.findings:
        if finding.printed.status == "refuted":
            claimed, true = finding.printed.values
            assert finding.printed.witness and claimed != true, finding.id
            assert f"{finding.printed.quantity} is {true}" in report.witness(finding.printed)


def test_no_witness_depends_on_the_point_that_the_checker_finds(results):
    for finding in (f for f in results.findings if f.corrected):
        own = {name: str(value) for name, value in finding.claim.erratum.example.items()}
        point = finding.printed.witness
        assert {name: point[name] for name in point.keys() - finding.claim.domain.cases} == own


def test_an_example_at_which_the_sides_agree_is_not_shown():
    claim = CLAIMS["dyson_roots"]
    blind = replace(claim.erratum, example={"t": 1, "z": 3})
    outcome = examine(replace(claim, erratum=blind)).printed
    assert outcome.witness["t"] != "1" and len(set(outcome.values)) == 2


def test_a_formula_right_on_part_of_its_range_says_where(results):
    partly = [f for f in results.findings if f.corrected and f.claim.erratum.kind == "range"]
    assert partly and all(finding.restricted.holds for finding in partly)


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
