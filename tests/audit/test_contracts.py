"""LibreOffice recalculates every contract term, in a closing inside a year."""

from datetime import date

import pandas as pd
import pytest

from support import contract_books as books
from support import contract_loops as loops
from support import office
from support.recalculated import recalculated
from viager_workbooks.audit.writing import write_audit

pytestmark = [
    pytest.mark.skipif(office.SOFFICE is None, reason=office.MISSING),
    pytest.mark.filterwarnings("ignore::viager.ViagerWarning"),
]

DAY = date(2025, 9, 30)


def test_every_term_recalculates_to_the_loops_and_to_viager(tmp_path):
    (members, covers), (pensions, _) = (
        books.covers(DAY, 16, seed=3),
        books.annuities(DAY, 7, seed=3),
    )
    others = pd.DataFrame({"id": ["sorti", "simple"], "sexe": "H", "age": 70})
    widow = {"id": "veuve", "sexe": "H", "age": 80, "montant": 900, "statut": "decede"}
    widow |= {"garantie": 3, "reversion": 0.6, "age_conjoint": 77, "sexe_conjoint": "F"}
    closing = books.closing(
        DAY,
        members=pd.concat([others.assign(statut=["sorti", None]), members]),
        annuities=pd.concat([pensions, pd.DataFrame([widow])]),
    )
    write_audit(closing._closing, tmp_path / "audit.xlsx")
    found = recalculated(tmp_path / "audit.xlsx")
    value = found.named
    assert value("verdict") == "Conforme à Viager, au centime près"
    total = sum(map(value, ("be_deces", "be_contrats", "be_rentes")))
    assert total == pytest.approx(closing.best_estimate, abs=1e-6)
    basis = books.assumptions(DAY, ("TH00-02", "TF00-02"))
    traced = [row[0] for row in found.rows("Rapprochement")]
    assert "sorti" not in traced and "veuve" in traced
    provisions = [loops.statutory(p, basis) for i, p in enumerate(covers) if f"C{i}" in traced]
    assert value("pm_contrats") == pytest.approx(sum(provisions), abs=1e-6)
