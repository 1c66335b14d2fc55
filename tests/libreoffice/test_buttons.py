"""The menu's commands on an open workbook, against `viager run` on the same file."""

import shutil
from contextlib import nullcontext

import openpyxl
import pytest

from support import closings
from viager.cells import Area, CellError
from viager.examples.small import small_closing
from viager.inputs.registry import INPUTS
from viager_addin.files import write_inputs
from viager_addin.function_examples import example_places
from viager_addin.menu import BUTTONS
from viager_udfs.registry import FUNCTIONS
from viager_workbooks.format.filebook import FileBook
from viager_workbooks.format.structure import CHANGED, INPUT_TAB, JOURNAL_TAB
from viager_workbooks.reports import quality
from viager_workbooks.reports.registry import REPORTS, TABS
from viager_workbooks.reports.summary import DETAIL, FLOWS

SUMMARY = TABS[0]
SLOTS = [slot for tab in TABS for slot in tab.slots]
AT_REST = {"automatic": True, "locked": False, "input": True, "undo": True}
ALWAYS_RUN = ("quality", "listing", "fitting", "projection")
VALUED = ("annuities", "standard")
ALSO_RUN = {
    **dict.fromkeys(("value", "statutory", "simulate", "swap"), VALUED),
    **dict.fromkeys(("sharing", "groups", "solvency", "internal"), (*VALUED, "statutory")),
    "experience": ("experience_methods",),
    "capitals": (*VALUED, "statutory", "experience", "experience_methods", "simulation"),
}
"""The steps that a button's own rest on, and whose tabs it must fill too."""


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    path = tmp_path_factory.mktemp("example") / "petit.xlsx"
    write_inputs(path, small_closing())
    return path


@pytest.fixture(scope="module")
def reference(example):
    """What the command line writes for the example, with its optional steps too."""
    everything = {"comparer_modeles": "oui", "modele_interne": "oui", "part_swap": 0.65}
    return FileBook(closings.run(example, **everything)["workbook"])


@pytest.fixture
def opened(running_office, example, tmp_path):
    running_office.close_all()
    running_office.host.open(shutil.copy(example, tmp_path / example.name))
    return running_office


def succeed(calc, key, *answers):
    seen = calc.press(key, *answers)
    assert not seen["failed"], seen["failed"][0]
    assert calc.state() == AT_REST
    return seen


def figures(book, slot):
    rows = book.read(book.locate(slot.name))
    cells = ((i, j, cell) for i, row in enumerate(rows) for j, cell in enumerate(row))
    return {(i, j): cell for i, j, cell in cells if type(cell) in (int, float)}


def assert_same_figures(book, reference, slots):
    with nullcontext() if isinstance(book, FileBook) else book.still():  # Each tab is read once.
        for slot in slots:
            found, expected = figures(book, slot), figures(reference, slot)
            # Few figures differ at all, and `approx` is slow.
            differing = [at for at in found | expected if found.get(at) != expected.get(at)]
            found, expected = ({at: side.get(at) for at in differing} for side in (found, expected))
            assert found == pytest.approx(expected, rel=1e-12), slot.name


def contents(calc, tabs):
    book = calc.book
    return {tab: book.read(book.used(tab)) for tab in tabs}


def staleness(calc):
    """What the summary says under its date, after the user's insertions too."""
    return calc.book.read(calc.place(SUMMARY.stamp.name).part(1))[0][0]


@pytest.mark.parametrize("button", [b for b in BUTTONS if b.steps], ids=lambda b: b.key)
def test_a_button_gives_the_figures_of_the_command_line(opened, reference, button):
    seen = succeed(opened, button.key)
    assert any("%" in text for text in seen["status"])
    ran = {*ALWAYS_RUN, *button.steps, *ALSO_RUN.get(button.key, ())}
    reports = [report for report in REPORTS if report.step.key in ran]
    lent = {slot for report in REPORTS if report not in reports for slot in report.on_summary}
    slots = [
        slot for each in reports for tab in each.tabs for slot in tab.slots if slot not in lent
    ]
    # Each optional step adds a row to the comparison of capitals.
    if button.key == "capitals":
        path = opened.book.folder / opened.book.title
        reference = FileBook(closings.run(path, comparer_capitaux="oui")["workbook"])
    assert_same_figures(opened.book, reference, slots)
    first = next(report for report in REPORTS if report.step.key == button.steps[0]).tabs[0]
    assert opened.tabs()[first.name] and any(figures(opened.book, slot) for slot in first.slots)


def test_the_full_example_from_new_workbook_to_audit(calc, tmp_path):
    path = tmp_path / "décès.xlsx"
    succeed(calc, "new", "décès", path)
    (told,) = succeed(calc, "run")["told"]
    results = closings.run(path)
    assert_same_figures(calc.book, FileBook(results["workbook"]), SLOTS)
    assert f"{results['death']['best_estimate']:,.0f}".replace(",", "") in "".join(told.split())
    for tab, rows in contents(calc, calc.tabs()).items():
        assert not [cell for row in rows for cell in row if isinstance(cell, CellError)], tab
    succeed(calc, "audit", tmp_path / "audit.xlsx")
    assert calc.book.title == "audit.xlsx"


def test_every_function_calculates_on_request_and_follows_its_inputs(opened):
    succeed(opened, "examples")
    places, book = example_places(), opened.book

    def flat(area):
        return [cell for row in book.read(area) for cell in row]

    before = {name: flat(live) for name, (live, _) in places.items()}
    assert set(before) == {function.name for function in FUNCTIONS}
    for name, (_, expected) in places.items():
        wanted = [pytest.approx(c, rel=1e-12) if type(c) is float else c for c in flat(expected)]
        assert before[name] == wanted, name
    for name in [name for name in opened.names() if name.startswith("ex_")]:
        area = opened.place(name)
        column = area.part(area.height > 1, area.width - 1, max(area.height - 2, 1))
        book.write(column, [[nudged(cell)] for (cell,) in book.read(column)])
    after = {name: flat(live) for name, (live, _) in places.items()}
    assert [name for name in places if after[name] == before[name]] == []
    assert [name for name in places if isinstance(after[name][0], CellError)] == []


def nudged(cell):
    if not isinstance(cell, float):
        return "autre" if cell == "deces" else cell
    return cell + 1 if cell >= 1 else cell * 0.9


def test_a_shorter_run_leaves_nothing_of_a_longer_one(opened, example, tmp_path):
    succeed(opened, "run")
    longer = opened.place(DETAIL.name)
    for name, kept in (("adherents", 1), ("rentiers", 0), ("experience", 0)):
        header = opened.place(name)
        opened.book.clear(header.part(1 + kept, 0, 2_000, header.width))
    opened.put("simuler", "non")
    opened.put("participation", "non")
    opened.put("pb_produits", None)
    succeed(opened, "run")
    assert opened.place(DETAIL.name).height < longer.height
    opened.save(str(tmp_path / "short.xlsx"))
    fresh = FileBook(closings.run(tmp_path / "short.xlsx")["workbook"])
    for tab, rows in contents(opened, [tab.name for tab in TABS]).items():
        assert numbers(rows) == pytest.approx(numbers(fresh.read(fresh.used(tab)))), tab
    last_cell = longer.part(longer.height - 1, 2)
    assert opened.look(last_cell, "String", "CellStyle") == ["", "Default"]


def numbers(rows):
    return [cell for row in rows for cell in row if type(cell) in (int, float)]


def test_a_refusal_leaves_the_results_whole_and_selects_the_cell(opened):
    succeed(opened, "value")
    results = [SUMMARY.name, JOURNAL_TAB]
    before = {tab: numbers(rows) for tab, rows in contents(opened, results).items()}
    sex = opened.place("adherents").part(3)
    rate = opened.place("courbe").part(2, 1)
    for cell, typed in ((sex, "X"), (rate, 2.5), (opened.place("table_deces_h"), "TH99")):
        kept = opened.book.read(cell)
        opened.book.write(cell, [[typed]])
        (message,) = opened.press("run")["failed"]
        assert cell.address() in message and opened.host.active_cell() == cell
        assert opened.state() == AT_REST
        opened.book.write(cell, kept)
    opened.put("frais_par_tete", 5)
    opened.protect(SUMMARY.name)
    assert "protégé" in opened.press("run")["failed"][0]
    assert {tab: numbers(rows) for tab, rows in contents(opened, results).items()} == before


def test_a_worker_that_dies_gives_the_workbook_back(opened):
    opened.automatic(False)
    (message,) = opened.press("value", kill_at="lecture")["failed"]
    assert "s'est arrêté" in message and opened.state() == AT_REST | {"automatic": False}
    opened.automatic(True)
    succeed(opened, "value")


def test_the_summary_says_when_an_input_has_changed(opened):
    succeed(opened, "value")
    assert (staleness(opened), opened.value(CHANGED)) == (None, False)
    members = opened.place("adherents")
    sex = opened.book.read(members.part(1))[0][0]
    for cell, typed in [
        (opened.place("frais_par_tete"), 3),
        (opened.place("courbe").part(5, 1), 0.0123),
        (members.part(1), "F" if sex == "H" else "H"),
        (members.part(3_000), "H"),
    ]:
        kept = opened.book.read(cell)
        opened.book.write(cell, [[typed]])
        assert staleness(opened), cell
        opened.book.write(cell, kept)
        assert staleness(opened) is None, cell


def test_importing_a_file(opened, tmp_path):
    file = tmp_path / "adhérents.csv"
    file.write_text("id;Sexe;Date de naissance\n=1+1;Femme;28/02/1950\n", encoding="cp1252")
    label = INPUTS["members"].label
    succeed(opened, "import", label, None)
    assert opened.book.read(opened.place("adherents").part(2))[0][0] is not None
    succeed(opened, "import", label, file)
    header = opened.place("adherents")
    names, first, second = opened.book.read(header.part(height=3, width=header.width))
    row = dict(zip(names, first, strict=True))
    assert (row["id"], row["sexe"], str(row["date_naissance"])) == ("=1+1", "F", "1950-02-28")
    assert not any(second)
    succeed(opened, "value")
    inputs = closings.run(opened.book.folder / opened.book.title, "--members", file)
    assert_same_figures(opened.book, FileBook(inputs["workbook"]), [FLOWS, DETAIL])


def test_a_first_closing_from_public_files(calc, shared, tmp_path):
    data, members = shared / "data", tmp_path / "adhérents.csv"
    deaths, exposures = (data / "hmd" / f"FRATNP.{k}_1x1.txt" for k in ("Deaths", "Exposures"))
    curve = data / "eiopa" / "EIOPA_RFR_20251231_Term_Structures.xlsx"
    members.write_text("sexe;age;capital;cotisation\nH;50;1000;1\nF;71;500;2\n", encoding="utf-8")
    succeed(calc, "new", "vide", tmp_path / "vide.xlsx")
    succeed(calc, "import", INPUTS["national"].label, "Deux fichiers", deaths, exposures)
    succeed(calc, "import", INPUTS["curve"].label, curve)
    succeed(calc, "import", INPUTS["members"].label, members)
    succeed(calc, "run")
    files = ["--deaths", deaths, "--exposures", exposures, "--curve", curve, "--members", members]
    results = closings.run(tmp_path / "vide.xlsx", *files)
    # The command line counts the rows of two national files, which the workbook holds as one table.
    from_files, lines = FileBook(results["workbook"]), 111 * 204
    counts = [figures(book, quality.ROWS)[2, 1] for book in (calc.book, from_files)]
    assert counts == [lines, 2 * lines]
    assert_same_figures(calc.book, from_files, [slot for slot in SLOTS if slot != quality.ROWS])
    assert figures(calc.book, FLOWS) and staleness(calc) is None


@pytest.mark.parametrize("suffix", ["xlsx", "ods"])
def test_a_workbook_that_its_user_has_rearranged(opened, reference, tmp_path, suffix):
    succeed(opened, "value")
    opened.add_tab("Mes notes")
    for tab in (INPUT_TAB, SUMMARY.name, JOURNAL_TAB, "Rentiers"):
        opened.insert(tab, "Rows", 1, 2)
        opened.insert(tab, "Columns", 1, 1)
    members = opened.place("adherents")
    opened.insert(INPUT_TAB, "Columns", members.column + 1, 1)
    opened.insert(INPUT_TAB, "Rows", members.row + 3, 1)
    own = {
        Area("Mes notes", 1, 1): f"=SUM({FLOWS.name})",
        Area(SUMMARY.name, 60, 1): "=1+1",
        Area(INPUT_TAB, 1, 2): '="note"',
    }
    for cell, formula in own.items():
        opened.enter(cell, formula)
    saved = tmp_path / f"rearranged.{suffix}"
    opened.save(str(saved))
    opened.close_all()
    opened.host.open(saved)

    succeed(opened, "simulate")
    assert_same_figures(opened.book, reference, [FLOWS, DETAIL])
    assert {cell: opened.formula(cell) for cell in own} == own
    total = sum(figures(reference, FLOWS).values())
    assert opened.book.read(Area("Mes notes", 1, 1)) == [[pytest.approx(total)]]
    assert staleness(opened) is None
    if suffix == "xlsx":
        assert_same_figures(FileBook(closings.run(saved)["workbook"]), reference, [FLOWS, DETAIL])


def test_importing_a_long_portfolio_again_marks_the_results_as_old(opened, tmp_path):
    portfolio = tmp_path / "stock.csv"
    for amount in (100, 200):
        portfolio.write_text("sexe;age;montant\n" + f"F;70;{amount}\n" * 50_001, encoding="utf-8")
        succeed(opened, "import", INPUTS["annuities"].label, portfolio)
        if amount == 100:
            succeed(opened, "value")
        assert (staleness(opened) is None) == (amount == 100)


def test_a_cell_of_the_users_in_the_way_is_not_overwritten(opened):
    cell = opened.place(FLOWS.name).part(2, 5)
    opened.book.write(cell, [["à moi"]])
    assert cell.address() in opened.press("value")["failed"][0]
    assert opened.book.read(cell) == [["à moi"]]


def test_a_workbook_that_is_not_viagers_is_refused(calc):
    assert "n'est pas un classeur Viager" in calc.press("run")["failed"][0]


def test_the_self_test_passes_and_leaves_the_users_workbook_alone(calc, tmp_path):
    calc.put("A1", "à moi")
    seen = calc.press("selftest", tmp_path / "rapport.xlsx")
    rows = list(openpyxl.load_workbook(tmp_path / "rapport.xlsx").active.values)
    assert [row for row in rows if row[1] == "ÉCHEC"] == [] and not seen["failed"]
    passed = {row[0] for row in rows if row[1] == "Réussi"}
    pressed = {f"Bouton « {button.label} »" for button in BUTTONS if button.key != "selftest"}
    assert passed >= pressed | {function.name for function in FUNCTIONS}
    compared = {row[0] for row in rows if "égales à celles de Python" in str(row)}
    assert compared >= {"Bouton « Analyse de variation »", "Bouton « Tout calculer »"}
    assert contents(calc, calc.tabs()) == {"A": [["à moi"]]}
