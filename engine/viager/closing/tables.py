"""Which mortality table values each product, and the tables that need no experience."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from viager.closing.closing import Closing, MissingError, computed_once
from viager.closing.fitting import fits
from viager.closing.products import ProductKind, portfolio
from viager.closing.projection import by_year_end_age, projection, valuing_projection
from viager.errors import ViagerError
from viager.french import SEX_NAMES
from viager.mortality.legal import legal_table
from viager.mortality.projection.surface import half_a_year_younger
from viager.mortality.table import Table
from viager.parameters.projection import HALF_YEAR
from viager.parameters.table_choice import IMPORTED, PROSPECTIVE, TableChoice
from viager.valuation.policies import SEXES


def chosen(closing: Closing, product: ProductKind, sex: int) -> TableChoice:
    """The table that the product's parameter names, or else the default one."""
    typed = closing[product.table_parameters[sex]] if product.table_parameters else None
    return typed or default_table(closing, product, sex)


def default_table(closing: Closing, product: ProductKind, sex: int) -> TableChoice:
    """A fitted table if there are national data, else an imported one, else the legal one."""
    if "national" in closing.data:
        return TableChoice(PROSPECTIVE)
    return TableChoice(IMPORTED if "table" in closing.data else product.legal_tables[sex])


@computed_once
def chosen_tables(closing: Closing, product: ProductKind) -> dict[int, TableChoice]:
    """The table of each sex that the product has a life of."""
    sexes = portfolio(closing, product).lives.sex
    return {sex: chosen(closing, product, sex) for sex in (0, 1) if sex in sexes}


def base_table(
    closing: Closing,
    choice: TableChoice,
    sex: int,
    projected: Sequence[Table] | None = None,
    last_birthday: bool = False,
) -> Table:
    """A legal, imported or projected table. `projected` replaces the central projected ones.

    A projected table is at the valuation's ages. With `last_birthday` it is by age last birthday,
    as the reference of an experience that counts ages so; that is for the central tables only.
    """
    if choice.source == PROSPECTIVE:
        if last_birthday and closing[HALF_YEAR]:
            assert projected is None, "drawn tables may lack the age below their youngest life"
            if by_year_end_age(closing):
                return choice.scale(half_a_year_younger(_projected(closing, sex, None)))
            projected = projection(closing).tables
        return choice.scale(_projected(closing, sex, projected))
    if choice.source == IMPORTED:
        return choice.scale(_imported(closing, choice, sex))
    return choice.scale(legal_table(choice.source))


@contextmanager
def named_in(parameter: str | None) -> Iterator[None]:
    """Report a missing table as an error in the parameter that names it."""
    try:
        yield
    except MissingError as error:
        raise ViagerError(f"{error} Sinon, choisissez une autre table.", parameter) from error


def _projected(closing: Closing, sex: int, projected: Sequence[Table] | None) -> Table:
    tables = projected or valuing_projection(closing).tables
    by_sex = dict(zip(fits(closing), tables, strict=True))
    if SEXES[sex] in by_sex:
        return by_sex[SEXES[sex]]
    if "T" not in by_sex:
        raise MissingError(f"Les données nationales n'ont pas les {SEX_NAMES[sex]} : importez-les.")
    closing.warn("Les données nationales ne distinguent pas les sexes : une table sert aux deux.")
    return by_sex["T"]


def _imported(closing: Closing, choice: TableChoice, sex: int) -> Table:
    tables = closing.need("table").tables
    if choice.imported:
        named = [t for t in tables if t.name.casefold() == choice.imported.casefold()]
        fitting = named if len(named) == 1 else [t for t in named if t.sex == sex]
    else:
        fitting = [t for t in tables if t.sex == sex] or [t for t in tables if t.sex is None]
    if not fitting and not choice.imported:
        raise MissingError(
            f"Aucune table importée ({', '.join(t.name for t in tables)}) n'est celle des "
            f"{SEX_NAMES[sex]}. Importez aussi la leur (--table peut être répété), ou imposez "
            f"celle de l'autre sexe par {IMPORTED}:{tables[0].name}."
        )
    if len(fitting) != 1:
        raise MissingError(
            f"{choice} désigne {len(fitting)} table(s) pour les {SEX_NAMES[sex]}. Nommez-en une "
            f"parmi {', '.join(f'{IMPORTED}:{t.name}' for t in tables)}."
        )
    found: Table = fitting[0].table
    return found
