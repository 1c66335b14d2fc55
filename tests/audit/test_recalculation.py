"""LibreOffice recalculates the audit workbook, and gets Viager's figures."""

from dataclasses import replace

import numpy as np
import pytest
from openpyxl import Workbook, load_workbook

from support import office, portfolios
from support.recalculated import all_recalculated, recalculated
from viager.mortality.legal import legal_table
from viager.products.annuities.product import AnnuityBook
from viager.products.death.product import DeathCover
from viager.valuation.basis import Basis
from viager.valuation.curve import Curve
from viager.valuation.liabilities import Liabilities, Part
from viager_workbooks.audit.build import build_audit

pytestmark = pytest.mark.skipif(office.SOFFICE is None, reason=office.MISSING)

AGREES = "Conforme à Viager, au centime près"
LEGAL = Basis((legal_table("TGH05"), legal_table("TF00-02")), portfolios.CURVE, portfolios.YEAR)


def mixed(basis, premium_by="age_atteint"):
    members = portfolios.mixed_members(150, ages=(55, 100))
    cover = DeathCover(members, portfolios.SCALE, portfolios.EXPENSES, premium_by)
    book = AnnuityBook(portfolios.mixed_annuities(16, 1, (55, 100)), portfolios.EXPENSES)
    return Liabilities(Part(cover, basis), Part(book, basis))


def write(path, liabilities, first_id="1"):
    def ids(rows):
        return [first_id, *map(str, range(2, len(rows.age) + 1))]

    members = ids(death.product.members) if (death := liabilities.part("death")) else []
    annuities = ids(book.product.annuities) if (book := liabilities.part("annuities")) else []
    with path.open("wb") as file:
        build_audit(path, liabilities, members, dict(enumerate(annuities)), ["Essai"]).save(file)
    return path


def cell(workbook, name, tab=None):
    """The first cell of a defined name."""
    ((sheet, cells),) = (workbook[tab] if tab else workbook).defined_names[name].destinations
    return workbook[sheet][cells.replace("$", "").split(":")[0]]


def assert_equals_viager(workbook, liabilities):
    valuation = liabilities.valuation
    death, annuities = valuation.parts.get("death"), valuation.parts.get("annuities")
    if death:
        found = workbook.named("be_deces")
        assert found == pytest.approx(death.best_estimate, abs=1e-6)
        found = workbook.named("be_recalcule", "Un adhérent")
        rank = workbook.named("rang_adherent", "Un adhérent")
        assert found == pytest.approx(death.by_policy[int(rank) - 1], abs=1e-6)
    for i, expected in enumerate(annuities.by_policy if annuities else (), 1):
        assert workbook.named("be_recalcule", f"Rente {i}") == pytest.approx(expected, abs=1e-6)


def with_values(rows, row, **values):
    columns = {name: getattr(rows, name).copy() for name in values}
    for name, value in values.items():
        columns[name][row] = value
    return replace(rows, **columns)


@pytest.mark.parametrize(
    ("basis", "premium_by"),
    [
        (portfolios.basis("year"), "age_atteint"),
        (portfolios.basis("generation"), "age_inventaire"),
        (LEGAL, "age_atteint"),
    ],
    ids=["by year", "generational", "legal"],
)
def test_every_option_recalculates_to_viagers_best_estimate(tmp_path, basis, premium_by):
    liabilities = mixed(basis, premium_by)
    workbook = recalculated(write(tmp_path / "audit.xlsx", liabilities, "=1+1"))
    assert_equals_viager(workbook, liabilities)
    assert workbook.named("verdict") == AGREES
    assert workbook.named("id_adherent", "Un adhérent") == "=1+1"
    assert workbook.at("Rente 1", "B7") == "=1+1"
    assert "=1+1" in [row[0] for row in workbook.rows("Rapprochement")]


def test_edge_cases_without_a_scale(tmp_path):
    members = portfolios.members(
        age=[105, 0, 50], benefit=[10.0, 0, 5], premium=1.0, term=[9, 2, 0]
    )
    rows = portfolios.annuities(
        age=[105, 105, 90, 70, 100, 80], amount=1000.0, frequency=[1, 12, 3, 6, 12, 1],
        in_advance=[True, False, True, False, False, True], deferral=[0, 0, 60, 0, 5, 0],
        term=[999, 999, 999, 0, 999, 500], reversion=[0, 1, 0.5, 0, 0.6, 0],
        spouse_sex=[-1, 1, 0, -1, 1, -1], spouse_age=[-1, 108, 20, -1, 30, -1],
    )  # fmt: skip
    basis = portfolios.basis(curve=Curve.from_rates(0.02))
    liabilities = Liabilities(Part(DeathCover(members), basis), Part(AnnuityBook(rows), basis))
    workbook = recalculated(write(tmp_path / "audit.xlsx", liabilities))
    assert_equals_viager(workbook, liabilities)
    assert workbook.named("verdict") == AGREES


def test_changed_inputs_give_what_viager_gives_for_them(tmp_path):
    basis = portfolios.basis()
    before = mixed(basis)
    workbook = load_workbook(write(tmp_path / "audit.xlsx", before))
    members, rows = (part.product.policies for part in before.parts)
    rank = cell(workbook, "adh_rang").offset(4).value
    for name, down, value in (
        ("courbe_taux", 2, 0.05), ("q_deces_h", 80, 0.3), ("q_rentes_h", 80, 0.3),
        ("bareme_capital", 3, 9000), ("frais_par_tete", 0, 9), ("adh_capital", 4, 50_000),
        ("adh_duree", 4, 3),
    ):  # fmt: skip
        cell(workbook, name).offset(down).value = value
    cell(workbook, "rang_adherent", "Un adhérent").value = rank
    for name, value in (("montant", 777), ("arrerages_par_an", 1), ("taux_croissance", 0.1)):
        cell(workbook, name, "Rente 2").value = value
    workbook.save(tmp_path / "changed.xlsx")

    men, women = basis.tables
    q = np.where(men.ages[:, None] == 80, 0.3, men.q)
    basis = Basis((replace(men, q=q), women), with_values(basis.curve, 2, rates=0.05), basis.year)
    cover = DeathCover(
        with_values(members, rank - 1, benefit=50_000, term=3),
        with_values(portfolios.SCALE, 3, benefit=9000),
        replace(portfolios.EXPENSES, per_head=9),
    )
    book = AnnuityBook(with_values(rows, 1, amount=777, frequency=1, growth=0.1), cover.expenses)
    workbook = recalculated(tmp_path / "changed.xlsx")
    assert_equals_viager(workbook, Liabilities(Part(cover, basis), Part(book, basis)))
    assert workbook.named("verdict") == "ÉCART avec Viager"
    assert workbook.named("ecart_maximal") > 1000


BEYOND_THE_FORMULAS = {
    "adh_age": (None, 61),
    "cotisation_selon": (None, "inventaire"),
    "arrerages_par_an": ("Rente 1", 12),
    "reversion": ("Rente 1", 0.6),
    "sexe": ("Rente 1", "F"),
    "terme": ("Rente 1", "d'avance"),
}


def test_a_change_that_the_formulas_cannot_follow_is_flagged(tmp_path):
    cover = DeathCover(portfolios.members(age=60), portfolios.SCALE)
    liabilities = Liabilities(
        Part(cover, LEGAL), Part(AnnuityBook(portfolios.annuities(age=70)), LEGAL)
    )
    workbook = load_workbook(write(tmp_path / "audit.xlsx", liabilities))
    for name, (tab, value) in BEYOND_THE_FORMULAS.items():
        changed = cell(workbook, name, tab)
        kept, changed.value = changed.value, value
        workbook.save(tmp_path / f"{name}.xlsx")
        changed.value = kept
    copies = [tmp_path / f"{name}.xlsx" for name in BEYOND_THE_FORMULAS]
    for name, found in zip(BEYOND_THE_FORMULAS, all_recalculated(copies), strict=True):
        assert found.named("verdict").startswith("INCOMPLET"), name


def test_these_tests_would_notice_an_error_on_any_tab(tmp_path):
    formulas = ["=1/0", "=NA()", '="a"+1', "=inconnu", "=#REF!", "=SQRT(-1)", "=A7"]
    workbook = Workbook()
    sheet = workbook.create_sheet("Été")
    for formula in formulas:
        sheet.append([formula])
    workbook.save(tmp_path / "faux.xlsx")
    with pytest.raises(AssertionError, match="Été: 7 errors"):
        recalculated(tmp_path / "faux.xlsx")
