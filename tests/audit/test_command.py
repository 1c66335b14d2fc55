"""`viager audit`, and its choice of annuities."""

import re
import zipfile

import numpy as np
import pytest
from python_calamine import CalamineWorkbook

from support import office, portfolios
from support.closings import new, run, settings, viager
from support.recalculated import recalculated
from viager.errors import ViagerError
from viager.valuation.policies import FOR_LIFE
from viager_workbooks.audit.selection import default_rows, named_rows


def summary(path):
    rows = CalamineWorkbook.from_path(path).get_sheet_by_name("Rapprochement").to_python()
    return {row[0]: row[1:] for row in rows}


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    folder = tmp_path_factory.mktemp("audit")
    rng = np.random.default_rng(0)
    members = "".join(
        f"{'HF'[i % 2]},{age},{capital},{premium},{term or ''}\n"
        for i, (age, capital, premium, term) in enumerate(
            rng.integers((18, 1, 1, 0), (91, 99_999, 60, 30), (10_000, 4))
        )
    )
    inputs = []
    for kind, text in {
        "members": "sexe,age,capital,cotisation,duree\n" + members,
        "annuities": "id,sexe,age,montant\n=1+1,H,70,1000\nB,F,80,2000\nC,F,90,500\n",
        "curve": "maturite,taux\n1,-0.002\n2,0.02\n",
    }.items():
        (folder / f"{kind}.csv").write_text(text, encoding="utf-8")
        inputs += [f"--{kind}", folder / f"{kind}.csv"]
    return new(folder / "b.xlsx", *inputs, date_inventaire="31/12/2020", frais_par_tete=3)


@pytest.mark.skipif(office.SOFFICE is None, reason=office.MISSING)
def test_ten_thousand_members_recalculate_to_the_run_within_a_cent(book):
    result, out = run(book), book.with_name("b_audit.xlsx")
    assert viager("audit", book).status == 0
    assert out.stat().st_size < 6e6
    with zipfile.ZipFile(out) as archive:
        formulas = "".join(
            "".join(re.findall("<f>(.*?)</f>", archive.read(part).decode()))
            for part in archive.namelist()
        )
    assert "SUMIF(" in formulas
    assert "VG_" not in formulas

    found = {row[0]: row[1:] for row in recalculated(out).rows("Rapprochement")}
    assert found["Best estimate"][0] == pytest.approx(result["death"]["best_estimate"], abs=0.01)
    assert found["Total"][0] == pytest.approx(result["annuities"]["best_estimate"], abs=0.01)
    assert {"Conforme à Viager, au centime près", "=1+1"} <= set(found)


@pytest.mark.parametrize("choice", [["--policies", "C,=1+1"], settings(polices_audit="C ; =1+1")])
def test_the_annuities_named_are_traced(book, tmp_path, choice):
    done = viager("audit", book, "--out", tmp_path / "a.xlsx", *choice)
    assert "2 rente(s) sur 3" in done.out
    assert set(summary(tmp_path / "a.xlsx")) & {"=1+1", "B", "C"} == {"=1+1", "C"}


def test_an_unknown_id_is_refused_and_nothing_is_written(book, tmp_path):
    done = viager("audit", book, "--out", tmp_path / "a.xlsx", "--policies", "B,Z9")
    assert (done.status, list(tmp_path.iterdir())) == (2, [])
    assert "« Z9 »" in done.err


def test_the_default_sample_has_the_largest_provision_and_every_option():
    rows = portfolios.mixed_annuities(3000)
    chosen = default_rows(rows, rows.amount)
    sample = portfolios.take(rows, chosen)
    assert rows.amount.argmax() in chosen
    assert len(chosen) < 20
    assert set(sample.frequency) == {1, 2, 4, 12}
    growing = sample.arithmetic[sample.growth != 0]
    options = (sample.deferral > 0, sample.term != FOR_LIFE, sample.reversion > 0)
    for option in (sample.sex == 0, sample.in_advance, growing, *options):
        assert set(option) == {False, True}


def test_a_repeated_id_gives_all_its_rows_up_to_a_cap():
    assert named_rows(["A", "B", "A"], ["A"]) == [0, 2]
    with pytest.raises(ViagerError, match="au plus 200"):
        named_rows(["A"] * 201, ["A"])
