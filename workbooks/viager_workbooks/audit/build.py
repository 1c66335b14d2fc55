"""Assembles the audit workbook."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from viager.arrays import Ints
from viager.errors import ViagerError
from viager.french import number
from viager.products.annuities.product import ANNUITIES, AnnuityPart
from viager.products.death.product import DEATH, DeathPart
from viager.products.death.statutory import death_provisions
from viager.valuation.liabilities import AnyPart, Liabilities
from viager_workbooks.audit.annuities import add_annuity
from viager_workbooks.audit.assumptions import add_assumptions
from viager_workbooks.audit.contracts import add_contract
from viager_workbooks.audit.death import add_death_cover
from viager_workbooks.audit.page import Binder
from viager_workbooks.audit.selection import one_by_one
from viager_workbooks.audit.summary import Compared, Section, fill_summary
from viager_workbooks.audit.traced import Trace, tab_titles
from viager_workbooks.template.new_book import NewBook

MAX_MEMBERS = 200_000
MAX_TABS = 500
SUMMARY = "Rapprochement"

Ids = Mapping[int, str]
"""The rows to trace, each with its identifier."""


def build_audit(
    path: Path,
    liabilities: Liabilities,
    member_ids: Sequence[str],
    annuity_ids: Ids,
    heading: Sequence[str],
    warnings: Sequence[str] = (),
    contracts: Sequence[int] = (),
) -> NewBook:
    """`member_ids` has an identifier for each member, and `contracts` are those to trace.

    `heading` says in one or two lines which closing this is.
    """
    death: DeathPart | None = liabilities.part(DEATH)
    annuities: AnnuityPart | None = liabilities.part(ANNUITIES)
    if others := [part.label for part in liabilities.parts if part not in (death, annuities)]:
        raise ViagerError(f"Le classeur d'audit n'a pas de formules pour : {', '.join(others)}.")
    plain = grouped_rows(death)
    _check_size(len(plain), (death, contracts), (annuities, list(annuity_ids)))
    book = NewBook(path)
    workbook = book.workbook
    workbook.calculation.fullCalcOnLoad = True
    binder = Binder(book)
    summary = binder.workings(
        SUMMARY, "Le best estimate recalculé en formules ordinaires, sans macro ni complément."
    )
    for row, line in enumerate(heading, 3):
        summary.say(row, line)
    grouped, title = None, "Garantie décès, valeurs actuelles"
    if death and len(plain):
        cover = death.product
        grouped = replace(death, product=replace(cover, members=cover.members.take(plain)))
        add_death_cover(binder, grouped, member_ids, plain + 1)
        if one_by_one(cover.members).any():
            title = "Garantie décès, hors contrats tracés un à un"
    add_assumptions(binder, liabilities)
    sections = []
    if death and contracts:
        sections += _contracts(binder, death, {row: member_ids[row] for row in contracts})
    if annuities and annuity_ids:
        sections.append(_annuities(binder, annuities, annuity_ids))
    fill_summary(summary, grouped.valuation if grouped else None, title, sections, warnings)
    binder.book.open_on(SUMMARY)
    return binder.book


def grouped_rows(death: DeathPart | None) -> Ints:
    """The members that are projected by sex and age, and so recomputed in full."""
    if death is None:
        return np.zeros(0, np.intp)
    return np.flatnonzero(death.product.members.in_force & ~one_by_one(death.product.members))


def _check_size(members: int, *traced: tuple[AnyPart | None, Sequence[int]]) -> None:
    if members > MAX_MEMBERS:
        raise ViagerError(
            f"Le classeur d'audit liste au plus {number(MAX_MEMBERS)} lignes d'adhérents ; il y "
            f"en a {number(members)}. Regroupez les lignes identiques avec la colonne "
            "effectif, ou auditez le portefeuille par parties."
        )
    tabs = sum(int(np.isin(part.product.points.row, rows).sum()) for part, rows in traced if part)
    if tabs > MAX_TABS:
        raise ViagerError(
            f"Avec leurs âges et durées fractionnaires, ces contrats prendraient {tabs} onglets, "
            f"pour {MAX_TABS} au plus. Nommez-en moins, par --policies ou polices_audit."
        )
    if not members and not tabs:
        raise ViagerError("Aucun contrat n'est en vigueur : il n'y a rien à auditer.")


def _tabs(
    binder: Binder,
    part: AnyPart,
    ids: Ids,
    title: str,
    add: Callable[[Binder, str, AnyPart, int, str], Trace],
) -> dict[int, list[Trace]]:
    return {
        row: [
            add(binder, own_title, part, point, name)
            for point, own_title in tab_titles(part.product.points, row, f"{title} {i}").items()
        ]
        for i, (row, name) in enumerate(ids.items(), 1)
    }


def _best_estimates(part: AnyPart, ids: Ids, tabs: Mapping[int, list[Trace]]) -> list[Compared]:
    return [
        Compared(
            ids[row],
            float(part.valuation.by_policy[row]),
            [tab.best_estimate for tab in own],
            [tab.complete for tab in own],
        )
        for row, own in tabs.items()
    ]


def _annuities(binder: Binder, part: AnnuityPart, ids: Ids) -> Section:
    note = (
        f"{len(ids)} rente(s) sur {number(part.product.annuities.in_force.sum(), 0)}. Selon "
        "Viager, le best estimate de toutes les rentes est de "
        f"{number(part.valuation.best_estimate, 2)} €."
    )
    policies = _best_estimates(part, ids, _tabs(binder, part, ids, "Rente", add_annuity))
    return Section("Rentes tracées, best estimate", "be_rentes", policies, note)


def _contracts(binder: Binder, part: DeathPart, ids: Ids) -> list[Section]:
    tabs = _tabs(binder, part, ids, "Contrat", add_contract)
    apart = one_by_one(part.product.members)
    note = (
        f"{len(ids)} contrat(s) sur les {number(apart.sum(), 0)} qui ont une option, ou un âge ou "
        "une durée fractionnaire. Selon Viager, leur best estimate à tous est de "
        f"{number(part.valuation.by_policy[apart].sum(), 2)} €."
    )
    policies = _best_estimates(part, ids, tabs)
    sections = [Section("Contrats décès tracés, best estimate", "be_contrats", policies, note)]
    if priced := {row: own for row, own in tabs.items() if own[0].provision}:
        cover = part.product.subset(np.isin(np.arange(len(apart)), list(priced)))
        provisions = death_provisions(cover, part.basis).by_policy
        policies = [
            Compared(
                ids[row],
                float(provisions[row]),
                [tab.provision for tab in own if tab.provision],
                [tab.complete for tab in own],
            )
            for row, own in priced.items()
        ]
        note = "Les autres provisions mathématiques ne sont pas recalculées."
        sections.append(Section("Les mêmes, provision mathématique", "pm_contrats", policies, note))
    return sections
