"""The slips of ../shared/cases, on their own format 1 workbooks and with their stated values."""

import shutil
import warnings

import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName

import viager
from support import closings
from viager.errors import ViagerWarning
from viager_workbooks.sheet.loading import without_charts

ONE = 189_939
EXPERIENCE = {"annuities": "one.csv", "table_rentes_h": "EXPERIENCE"}


def valued(path, **inputs):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ViagerWarning)
        closing = viager.Closing.open(path, **inputs)
        return closing.best_estimate, " ".join(closing.warnings)


@pytest.mark.parametrize(
    ("inputs", "value", "said"),
    [
        ({"annuities": "one.csv", "table": "01_th.csv"}, 131_062, ""),
        ({"annuities": "04_dead.csv"}, 0, "décès, ligne 2"),
        ({"annuities": "06_sheets.xlsx"}, 197_554, "« 2025 » n'est pas lu"),
        ({"members": "07_prime.csv"}, -94_007, "cotisation mensuelle"),
        ({"members": "07_prime.csv", "column": "prime=cotisation:annuel"}, 45_469, ""),
        ({"annuities": "08_footnote.csv"}, 190, "montant est lue en euros"),
        ({"annuities": "08_title.csv"}, 15_828, "rente annuelle"),
        (EXPERIENCE | {"experience": "09_days.csv"}, 375_008, "est-elle en jours"),
        (EXPERIENCE | {"experience": "09_years.csv"}, 190_345, None),
        ({"annuities": "12_header.csv"}, ONE, ""),
        ({"annuities": "13_na.csv"}, ONE, ""),
    ],
)
def test_a_slip(shared, monkeypatch, inputs, value, said):
    monkeypatch.chdir(shared / "cases/plausibility")
    found, warned = valued("base.xlsx", **inputs)
    assert found == pytest.approx(value, abs=1)
    if said is None:
        assert "est-elle en jours" not in warned
    else:
        assert said in warned if said else not warned


@pytest.mark.parametrize(
    ("inputs", "value"),
    [
        ({"annuities": "04_garanties.csv"}, 4713.46),
        ({"annuities": "05_echu_booleen.csv"}, 2586.42),
        ({"members": "11_model_points.csv"}, 2448.58),
        ({"members": "11_primes_temporaires.csv"}, 8517.96),
    ],
)
def test_a_format_1_workbook_takes_the_new_columns(shared, monkeypatch, inputs, value):
    monkeypatch.chdir(shared / "cases/files")
    assert valued("base.xlsx", table="table_90.csv", **inputs)[0] == pytest.approx(value, abs=0.01)


@pytest.mark.parametrize("name", ["files/base", "plausibility/05_column_right"])
def test_an_upgraded_case_keeps_its_figure(shared, tmp_path, name):
    old = shutil.copyfile(shared / f"cases/{name}.xlsx", tmp_path / "a.xlsx")
    done = closings.viager("upgrade", old)
    assert done.status == 0 and "#REF!" not in done.out
    inputs = {"annuities": shared / "cases/plausibility/one.csv"} if "base" in name else {}
    before, after = (valued(path, **inputs)[0] for path in (old, tmp_path / "a_format2.xlsx"))
    assert after == before > 0


def test_the_user_s_names_stay_hers_when_viager_takes_them(shared, tmp_path):
    book = openpyxl.load_workbook(shared / "cases/plausibility/base.xlsx")
    mine = book.create_sheet("Mes calculs")
    mine.append([25, "=Frais_Par_Rente*2", "mes actifs"])
    for name, cell in (("Frais_Par_Rente", "$A$1"), ("actifs", "$C$1")):
        book.defined_names[name] = DefinedName(name, attr_text=f"'Mes calculs'!{cell}")
    book.save(old := tmp_path / "a.xlsx")
    done = closings.viager("upgrade", old)
    assert "Frais_Par_Rente_moi, actifs_moi" in done.out
    copy, one = tmp_path / "a_format2.xlsx", shared / "cases/plausibility/one.csv"
    for path in (old, copy):
        assert valued(path, annuities=one) == (pytest.approx(ONE, abs=1), "")
    assert without_charts(copy)["Mes calculs"]["B1"].value == "=Frais_Par_Rente_moi*2"
    assert closings.named(copy, "frais_par_rente_moi") == [[25]]
