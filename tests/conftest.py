import gc
import os
from pathlib import Path

import pytest
from hypothesis import settings

from viager_addin.process import collect_less_often, use_one_blas_thread

# Or each process that a test starts would compile the whole product again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
# A test tool installs defusedxml, with which openpyxl would read more slowly than for users.
os.environ["OPENPYXL_DEFUSEDXML"] = "False"
# glibc would give each large array back to the system, and fault its pages in again for the next.
os.environ.setdefault("MALLOC_MMAP_THRESHOLD_", str(2**25))
os.environ.setdefault("MALLOC_TRIM_THRESHOLD_", str(2**29))
use_one_blas_thread()
collect_less_often()

SHARED = Path(__file__).resolve().parents[2] / "shared"

settings.register_profile("viager", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("viager")


@pytest.fixture(scope="session")
def shared():
    """The folder of public data files and reference figures, which the project may not carry."""
    if not (SHARED / "reference").is_dir():
        pytest.skip("the public data and reference figures are not in ../shared")
    return SHARED


def pytest_collection_modifyitems(items):
    """LibreOffice's tests are the longest, so no worker is left alone with them at the end."""
    items.sort(key=lambda item: item.path.parent.name != "libreoffice")
    gc.freeze()  # The modules and the tests stay to the end: the collector need not rescan them.


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    """In CI a skip fails, so that nothing goes untested in silence."""
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"skipped in CI: {report.longrepr}"
    return report
