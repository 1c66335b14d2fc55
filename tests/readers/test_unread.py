"""Nothing that holds data is skipped in silence, and the user can say what it is."""

import warnings
from datetime import date

import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import viager
from support.files import read_back
from viager.cells import Area
from viager.errors import ViagerError, ViagerWarning
from viager.examples.registry import EXAMPLES, example_closing
from viager.inputs.column_choices import Choices, parse_choice
from viager.inputs.from_files import read_files
from viager.inputs.registry import INPUTS, read_area
from viager_udfs.calls import call

RENTE = "sexe;age;montant"
TABLE = "age;qx\n90;0,2\n91;0,3\n92;0,5\n93;1\n"
IN_ARREARS = 1000 * (0.8 / 1.02 + 0.8 * 0.7 / 1.02**2 + 0.8 * 0.7 * 0.5 / 1.02**3)


def read(kind, path, *columns):
    with Choices(given=[parse_choice(text, INPUTS.values()) for text in columns]).in_force():
        return read_files(kind, [path])


def column(dataset, name):
    header, *rows = dataset.rows()
    return [row[header.index(name)] for row in rows]


def closing(files, **inputs):
    table = files.text(TABLE, "table.csv")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ViagerWarning)
        found = viager.Closing(curve=0.02, date_inventaire="2025-12-31", table=table, **inputs)
        return found.best_estimate, " ".join(found.warnings)


@pytest.mark.parametrize(
    ("content", "name", "said"),
    [
        (f"{RENTE};Ville\nH;70;1;Pau", "Ville", "la colonne « Ville » n'est pas lue"),
        (f"{RENTE};\nH;70;1;en k€", "colonne 4", "montant est lue en euros"),
        (f"{RENTE};en k€\nH;70;1;", "en k€", "montant est lue en euros"),
        (f"{RENTE}\nH;70;12\nNote : montants en k€", "Note : montants en k€", "lue en euros"),
        (f"Montants en euros par mois\n{RENTE}\nH;70;1", "Montants en euros par mois", "annuelle"),
        (f"Valores en miles\n{RENTE}\nH;70;1", "Valores en miles", "la ligne 1 n'est pas lue"),
        (f"Taux;2\nFrais;3\n\n{RENTE}\nH;70;1", "Taux 2", "les lignes 1 à 2 ne sont pas lues"),
    ],
)
def test_what_is_not_read_is_named_until_dismissed(files, content, name, said):
    path = files.text(content)
    (warning,) = read("annuities", path).warnings
    assert said in warning and f'--column "{name}="' in warning
    assert read("annuities", path, f"{name}=").warnings == ()


def test_columns_that_end_a_contract_are_read_or_named(files):
    names = ["DATEDECES", "Situation", "Date d'échéance", "Date de jouissance"]
    row = "H;70;12000;15/03/2025;Décédé;31/12/2028;01/01/2027\nH;70;1;;;;"
    data = files.read("annuities", f"{RENTE};{';'.join(names)}\n{row}")
    for name in names:
        assert (
            f"« {name} » pour" in data.understood
            or name in " ".join(data.warnings)
            or (name == "DATEDECES" and column(data, "date_deces")[0] == date(2025, 3, 15))
        )


def test_every_column_is_named_however_many(files):
    names = [f"champ {n}" for n in range(70)]
    data = files.read("annuities", f"{RENTE};{';'.join(names)}\nH;70;1{';x' * 70}")
    assert all(f"« {name} »" in data.warnings[0] for name in names)


def test_a_dismissed_title_stays_so_next_year_but_not_if_it_says_more(files):
    dismissed = "Stock au 31/12/2025="
    for title, count in (("Stock au 31/12/2026", 0), ("Stock au 31/12/2026 (k€)", 1)):
        path = files.text(f"{title}\n{RENTE}\nH;70;1")
        assert len(read("annuities", path, dismissed).warnings) == count


def test_another_sheet_is_named_unless_the_user_chose_or_dismissed(files):
    sheets = {
        "2024": [["sexe", "age", "rente"], ["H", 69, 12000]],
        "2025": [["sexe", "age", "Rente 2025"], ["H", 70, 12240]],
        "Vide": [],
    }
    path = files.workbook(sheets)
    (warning,) = read("annuities", path).warnings
    assert "l'onglet « 2025 » n'est pas lu, seulement « 2024 »" in warning
    assert read("annuities", path, "2025=").warnings == ()
    chosen = read("annuities", f"{path}#2025", "Rente 2025=montant")
    assert (column(chosen, "montant"), chosen.warnings) == ([12240], ())


def test_dismissing_a_sheet_or_a_title_spares_a_column_of_its_name(files):
    rows = [["Capital"], ["sexe", "age", "capital", "cotisation"], ["H", 50, 900, 2]]
    path = files.workbook({"Stock": rows, "Cotisation": [[1]]})
    data = read("members", path, *(f"{q.name}=" for q in read("members", path).questions))
    assert (column(data, "capital"), column(data, "cotisation"), data.warnings) == ([900], [2], ())


def test_naming_a_sheet_dismisses_no_column_of_it(files):
    path = files.workbook({"A": [["sexe", "age", "montant", "Bonus"], ["H", 70, 1, 5]], "B": [[1]]})
    assert [q.name for q in read("annuities", f"{path}#A").questions] == ["Bonus"]


def test_a_last_line_of_any_words_can_be_dismissed(files):
    content = f"{RENTE}\n" + "H;70;1\n" * 60 + "Fin du fichier"
    assert "Fin du fichier" in files.refusal("annuities", content)
    data = read("annuities", files.text(content), "Fin du fichier=")
    assert (len(data), data.warnings) == (60, ())


def test_tables_and_national_data_follow_the_same_rule(files):
    table = files.text("Table de 2020\nage;qx;avis\n90;0,2;revu\n91;1;\nNote : taux abattus")
    assert [q.name for q in read("table", table).questions] == ["avis", "Note : taux abattus"]
    national = files.text("annee;age;morts du registre;exposition;pays\n2000;60;1;90;FR")
    data = read("national", national, "morts du registre=deces")
    assert [q.name for q in data.questions] == ["pays"]
    assert data.populations["T"].deaths.tolist() == [[1]]


def test_a_frame_and_a_range_follow_the_same_rule(files):
    rows = [["sexe", "age", "montant", "Bonus"], ["H", 90, 1000, 5]]
    frame = pd.DataFrame(rows[1:], columns=rows[0])
    assert 'column="Bonus="' in closing(files, annuities=frame)[1]
    assert "Bonus" not in closing(files, annuities=frame, column={"Bonus": None})[1]
    arguments = ["TGH05", "TGF05", 0.02, 2025]
    assert "« Bonus » n'est pas lue" in call("VG_BE_RENTES", [rows, *arguments]).warnings[0]
    rows[0][3] = "_Bonus"
    assert call("VG_BE_RENTES", [rows, *arguments]).warnings == ()


def test_a_column_inside_or_beside_a_table_of_the_workbook():
    rows = [
        ["Agence", "sexe", "age", "Taux de revalo", "montant", "croissance", None, "Remarque"],
        ["Pau", "H", 70, 0.02, 1000, None, None, "décédé"],
    ]
    area = Area("Rentiers", 6, 1, 2, 8)
    table = area.part(0, 1, 2, 5)
    data = read_area("annuities", rows, area, table=table)
    assert [q.name for q in data.questions] == ["Agence", "Taux de revalo", "Remarque"]
    texts = "Taux de revalo=croissance", "Agence=id", "Remarque=", "montant=montant:k€"
    with Choices([parse_choice(text, INPUTS.values()) for text in texts]).in_force():
        data = read_area("annuities", rows, area, table=table)
    found = [column(data, name) for name in ("croissance", "id", "montant")]
    assert (found, data.warnings) == ([[0.02], ["Pau"], [1000]], ())


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_leaves_nothing_unread(name):
    assert not any(data.questions for data in example_closing(name).data.values())


@pytest.mark.parametrize(
    ("kind", "content", "choice", "expected"),
    [
        ("annuities", "sexe;age;Versé\nH;70;900", "Versé=montant:mensuel", 10_800),
        ("annuities", "sexe;age;Versé\nH;70;1,5", "versé = montant (k€, par trimestre)", 6_000),
        ("annuities", "Rente\nsexe;age;Rente\nH;70;900", "Rente=montant:monthly", 10_800),
        ("annuities", "sexe;age;montant;2026\nH;70;1;2", "2026=montant", 2),
        ("annuities", f"{RENTE};Revalo\nH;70;1;0,5", "Revalo=croissance:%", 0.005),
        ("annuities", f"{RENTE};Revalo\nH;70;1;0,5 %", "Revalo=croissance:%", 0.005),
        ("annuities", f"{RENTE};Reste\nH;70;1;24", "Reste=duree:mois", 2),
        ("members", "sexe;age;prime\nH;50;600", "prime=cotisation:annuel", 50),
        ("experience", "sexe;age;annee;deces;J\nH;60;2020;1;1461", "J=exposition:jours", 4),
        ("curve", "maturite;Zéro\n1;250", "Zéro=taux:pb", 0.025),
    ],
)
def test_a_column_is_read_as_its_user_says(files, kind, content, choice, expected):
    data = read(kind, files.text(content), choice)
    assert column(read_back(data), parse_choice(choice, INPUTS.values()).ours) == [expected]
    assert "à votre demande" in data.understood


def test_the_published_causes_of_death_leave_nothing_unread(shared):
    assert read("causes", str(shared / "data/causes/FRATNP_d_short_idr.csv")).questions == ()


def test_a_column_that_one_form_needs_gets_the_same_remedy(files):
    content = "sexe;age;annee;deces;Temps vécu\nH;60;2020;1;90"
    assert '--column "Temps vécu=exposition"' in files.refusal("experience", content)


def test_a_table_s_column_is_read_as_its_user_says(files):
    path = files.text("Années;Mortalité\n90;200\n91;1000")
    (named,) = read("table", path, "Années=age", "Mortalité=qx:‰").tables
    assert named.table.q[:, 0].tolist() == [0.2, 1]


def test_a_unit_in_the_header_that_the_choice_leaves_out(files):
    path = files.text("sexe;age;Versé (k€)\nH;70;12")
    (warning,) = read("annuities", path, "Versé (k€)=montant").warnings
    assert '--column "Versé (k€)=montant:k€"' in warning


@pytest.mark.parametrize(
    ("choice", "said"),
    [
        ("Versé", "écrivez EN-TÊTE=nom"),
        ("=montant", "l'en-tête de votre colonne manque"),
        ("Versé=montnat", "pas de colonne « montnat »"),
        ("Versé=montant:dollars", "« dollars » est inconnue"),
        ("Versé=montant:annuel,mensuel", "se contredisent"),
        ("Versé=:k€", "une unité ne suffit pas"),
        ("Versé=montant:jours", "ne peut être en « jours »"),
    ],
)
def test_a_bad_choice_is_refused(files, choice, said):
    with pytest.raises(ViagerError, match=said):
        read("annuities", files.text("sexe;age;Versé\nH;70;1"), choice)


def test_a_choice_that_serves_nothing_or_two_inputs_is_said(files):
    annuities = files.text(f"{RENTE};duree\nH;90;1000;1")
    members = files.text("sexe;age;capital;cotisation;duree\nH;90;0;0;1", "m.csv")
    assert "n'a servi à rien" in closing(files, annuities=annuities, column="Nom=")[1]
    inputs = {"annuities": annuities, "members": members}
    assert "« Adhérents » et « Rentiers »" in closing(files, **inputs, column="duree=")[1]
    value, said = closing(files, **inputs, column="annuities:duree=")
    assert value == pytest.approx(IN_ARREARS) and "--column" not in said


def test_the_remedy_for_a_missing_column_has_the_file_s_headers_and_works(files):
    path = files.text("Stock\nNom;Civ.;age;Rente mensuelle\nRoy;H;70;900")
    with pytest.raises(ViagerError) as refusal:
        read("annuities", path)
    choices = "Civ.=sexe", "Rente mensuelle=montant:mensuel"
    assert all(f'--column "{choice}"' in str(refusal.value) for choice in choices)
    assert column(read("annuities", path, *choices), "montant") == [10_800]


@pytest.mark.parametrize(
    "header", ["Arrérages annuels", "Montant (€/an)", "Montant annuel de la rente", "Rentes par an"]
)
def test_an_amount_that_states_its_own_period_is_read(files, header):
    data = files.read("annuities", f"sexe;age;{header}\nH;70;12000")
    assert (column(data, "montant"), data.warnings) == ([12000], ())


def test_a_premium_that_states_no_period(files):
    path = files.text("sexe;age;capital;prime\nH;50;100000;600")
    (warning,) = read("members", path).warnings
    assert "« prime »" in warning and "cotisation mensuelle" in warning
    assert read("members", path, "prime=cotisation:mensuel").warnings == ()
    assert files.read("members", "sexe;age;Prime mensuelle\nH;50;50").warnings == ()


@pytest.mark.parametrize(
    ("header", "answer", "expected"),
    [
        ("echu", "FALSE", 1000 + IN_ARREARS),
        ("Échu", "oui", IN_ARREARS),
        ("À échoir", "0", IN_ARREARS),
    ],
)
def test_yes_or_no_under_one_of_a_column_s_choices(files, header, answer, expected):
    path = files.text(f"{RENTE};{header}\nH;90;1000;{answer}")
    value, said = closing(files, annuities=path)
    assert value == pytest.approx(expected) and "est lue comme terme" in said
    value, said = closing(files, annuities=path, column=f"{header}=terme")
    assert value == pytest.approx(expected) and "terme" not in said


@pytest.mark.parametrize("blank", ["NA", "-", "N/A", "néant"])
def test_no_spouse_where_none_is_needed(files, blank):
    header = f"{RENTE};reversion;age_conjoint;sexe_conjoint;date_naissance_conjoint"
    others = f";{blank}" * 3
    data = files.read("annuities", f"{header}\nH;70;12000;0{others}")
    clean = files.read("annuities", f"{RENTE};reversion\nH;70;12000;0")
    assert (data.rows(), data.warnings) == (clean.rows(), ())
    assert "pas de conjoint" in files.refusal("annuities", f"{header}\nH;70;12000;0,6{others}")


PORTFOLIO = {
    "sexe": ["H", "F"],
    "age": [70, 64],
    "montant": [1200, 800],
    "effectif": [2, 3],
    "frequence": [12, 4],
    "terme": ["avance", "echu"],
    "differe": [0, 3],
    "duree": [20, 15],
    "reversion": [0.6, 0],
    "age_conjoint": [66, None],
    "sexe_conjoint": ["H", None],
    "croissance": [0.02, 0.01],
}
# A header that Viager knows says what its column is, so only other words are tried.
NAMES = st.sampled_from(
    ["Qté", "x2", "Tx", "Rente 2025", "mode", "Autre", "Zone 1", "2026", ""]
) | st.text("bcdfgkqz é-", min_size=3, max_size=8)
RANKS = st.integers(0, len(PORTFOLIO) - 1)
EDITS = st.tuples(
    st.sampled_from(["rename", "add", "move", "to a sheet", "copy"]), RANKS, RANKS, NAMES
)


@settings(max_examples=80, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(EDITS, min_size=1, max_size=3), st.booleans())
def test_no_edit_of_columns_or_sheets_changes_a_figure_in_silence(files, edits, others_first):
    columns = [[name, *values] for name, values in PORTFOLIO.items()]
    clean = files.read("annuities", "\n".join(_line(row) for row in zip(*columns, strict=True)))
    assert clean.warnings == ()
    others = {}
    for n, (edit, rank, to, name) in enumerate(edits):
        rank %= len(columns)
        if edit == "rename":
            columns[rank] = [name, *columns[rank][1:]]
        elif edit == "add":
            columns.insert(to, [name, *columns[rank][1:]])
        elif edit == "move":
            columns.insert(to, columns.pop(rank))
        elif edit == "to a sheet":
            others[f"Autre {n}"] = [[cell] for cell in columns.pop(rank)]
        else:
            others[f"Ancien {n}"] = [["sexe", "age", "montant"], ["H", 69, 5]]
    own = {"Stock": list(zip(*columns, strict=True))}
    path = files.workbook(others | own if others_first else own | others)
    try:
        data = read_files("annuities", [path])
    except ViagerError:
        return
    if {edit for edit, *_ in edits} == {"move"}:
        assert (data.fingerprint, data.warnings) == (clean.fingerprint, ())
    assert data.fingerprint == clean.fingerprint or data.questions


def _line(cells):
    return ";".join("" if cell is None else str(cell) for cell in cells)


@pytest.mark.parametrize(
    ("header", "frequency", "choice", "warned", "amount"),
    [
        ("Pension", "12", None, True, 900),
        ("Rente", "trimestrielle", None, True, 900),
        ("Versé", "M", "Versé=montant", True, 900),
        ("Pension", "12", "Pension=montant:annuel", False, 900),
        ("Pension", "12", "Pension=montant:mensuel", False, 10_800),
        ("Pension", "annuelle", None, False, 900),
        ("Pension", "", None, False, 900),
        ("Rente annuelle", "12", None, False, 900),
        ("montant", "12", None, False, 900),
    ],
)
def test_an_annuity_with_no_period_warns_if_it_could_be_one_payment(
    files, header, frequency, choice, warned, amount
):
    path = files.text(f"sexe;age;{header};frequence\nH;70;900;1\nF;80;900;{frequency}")
    found = read("annuities", path, *filter(None, [choice]))
    assert column(found, "montant") == [amount, amount]
    assert len(found.warnings) == warned
    for warning in found.warnings:
        assert "total d'une année" in warning and f'"{header}=montant:annuel"' in warning
