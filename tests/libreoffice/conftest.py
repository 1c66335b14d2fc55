import shutil

import pytest

from support import office
from support.calc.driver import driven
from viager_addin.libreoffice import setup


@pytest.fixture(scope="session")
def first_profile(tmp_path_factory):
    """A profile as LibreOffice leaves it after its first start."""
    if office.SOFFICE is None:
        pytest.skip(office.MISSING)
    return office.complete_profile(office.new_profile(tmp_path_factory.mktemp("first")))


@pytest.fixture
def profile(first_profile, tmp_path):
    return shutil.copytree(first_profile, tmp_path / "4" / "user")


@pytest.fixture(scope="session")
def running_office(first_profile, tmp_path_factory):
    profile = shutil.copytree(first_profile, tmp_path_factory.mktemp("l'été & co") / "user")
    setup.install(profile)
    with driven(profile) as calc:
        calc.new()
        calc.hide_formula_bar()
        yield calc


@pytest.fixture
def calc(running_office):
    """The one office that the tests share, with a blank workbook whose tab is `A`."""
    running_office.close_all()
    running_office.new()
    return running_office
