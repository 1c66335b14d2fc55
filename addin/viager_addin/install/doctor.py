"""Checks the installation, and says how to mend each fault."""

import locale
import platform
import subprocess
from collections.abc import Iterator
from dataclasses import astuple
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import NamedTuple

from viager._version import __version__
from viager.errors import ViagerError
from viager_addin.excel.settings import Settings
from viager_addin.install import places, windows

PACKAGES = (
    *("numpy", "scipy", "pandas", "statsmodels"),
    *("openpyxl", "xlwings", "python-calamine", "pydantic-core"),
)
_BRIDGES = {"win32": ("pywin32",), "darwin": ("appscript", "psutil")}
_REINSTALL = "Fermez Excel, puis lancez « viager install »."
_MOVE = "Installez Python et Viager dans un dossier local au nom simple, tel que C:\\Viager."
_START_SECONDS = 120


class Finding(NamedTuple):
    ok: bool
    text: str


def findings() -> list[Finding]:
    """Nothing compiled is loaded until Python has been tried, so that its failure can be told."""
    settings = places.settings()
    found = [_versions(), _interpreter(settings)]
    if places.is_store_python():
        found.append(Finding(False, places.STORE_PYTHON))
    try:
        return found + _hosts(settings)
    except (ImportError, OSError) as error:
        return [*found, Finding(False, places.broken_package(error))]


def report(found: list[Finding] | None = None) -> str:
    """The findings as text, faults first, since a message box cuts a long text short."""
    found = findings() if found is None else found
    faults = sum(not finding.ok for finding in found)
    verdict = f"{faults} point(s) à corriger." if faults else "l'installation est en ordre."
    lines = [f"{'OK' if ok else 'À CORRIGER'} : {text}" for ok, text in sorted(found, key=_is_ok)]
    return "\n".join([f"Viager {__version__}, {platform.platform(terse=True)} : {verdict}", *lines])


def _is_ok(finding: Finding) -> bool:
    return finding.ok


def _versions() -> Finding:
    try:
        names = (*PACKAGES, *_BRIDGES.get(places.system(), ()))
        return Finding(True, ", ".join(f"{name} {version(name)}" for name in names))
    except PackageNotFoundError as error:
        return Finding(False, f"Le paquet {error.name} manque. Réinstallez Viager avec pip.")


def _interpreter(settings: Settings) -> Finding:
    """Start Python as the add-in does, which ignores PYTHONPATH and the current folder."""
    bridge = {"win32": "xlwings.com_server", "darwin": "appscript"}.get(places.system(), "os")
    needed = f"pydantic_core, python_calamine, scipy.linalg, {bridge}"
    # A normal exit would let xlwings kill every Excel that has no workbook window.
    trial = f"import viager_udfs as v; v.VG_QX('TH00-02', 60); import {needed}, os; os._exit(0)"
    named = f"Python {platform.python_version()} ({settings.interpreter})"
    try:
        run = subprocess.run(
            [settings.interpreter, "-E", "-P", "-c", trial],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding=locale.getencoding(),
            errors="replace",
            timeout=_START_SECONDS,
            check=False,
        )
        if run.returncode == 0:
            return Finding(True, f"{named} démarre et calcule.")
        cause = run.stderr.strip().rpartition("\n")[2] or f"code {run.returncode}"
    except (OSError, subprocess.TimeoutExpired) as error:
        cause = str(error)
    return Finding(
        False,
        f"{named} ne charge pas Viager : {cause}. Réinstallez Viager avec pip dans un "
        "environnement neuf, puis lancez « viager install ».",
    )


def _hosts(settings: Settings) -> list[Finding]:
    from viager_addin.install import manifest
    from viager_addin.libreoffice import setup as libreoffice

    where, found, signed = places.places(), [], False
    try:
        manifest.load(where.manifest)
    except ViagerError as error:
        found.append(Finding(False, str(error)))
    if where.addin:
        finding, signed = _addin(where.addin, settings)
        found.append(finding)
    if where.script:
        found.append(_script(where.script))
    profiles = libreoffice.find_profiles()
    if places.system() == "win32" and (windows.has_excel() or not profiles):
        found += [_dll(settings), *_paths(settings), *_excel(signed)]
    for profile in profiles:
        problems = [Finding(False, text) for text in libreoffice.check(profile)]
        found += problems or [Finding(True, f"LibreOffice : {profile}")]
    if not where.addin and not profiles:
        found.append(Finding(False, places.NO_HOST))
    return found


def _addin(path: Path, settings: Settings) -> tuple[Finding, bool]:
    """The finding, and whether the add-in is signed."""
    from viager_addin.excel import build

    if not path.is_file():
        return Finding(False, f"Le complément Excel manque ({path}). {_REINSTALL}"), False
    try:
        signed = build.is_signed(path)
        recorded = places.system() == "win32" and windows.recorded_python() == astuple(settings)
        current = build.is_current(path, settings) or (recorded and build.is_current(path, None))
    except OSError as error:
        return Finding(False, f"{path} est illisible ({error.strerror}). {_REINSTALL}"), False
    if current:
        trust = " ; il est signé, et Excel seul dira s'il en approuve l'éditeur" * signed
        return Finding(True, f"Complément Excel : {path}{trust}"), signed
    fault = (
        f"Le complément {path} est abîmé, vient d'une autre version de Viager ou de xlwings, ou "
        f"lance un autre Python que celui-ci. {_REINSTALL}"
    )
    return Finding(False, fault), signed


def _script(path: Path) -> Finding:
    from viager_addin.excel import modules

    if path.is_file() and path.read_bytes() == modules.source(places.SCRIPT).encode("ascii"):
        return Finding(True, f"Script de lancement : {path}")
    return Finding(False, f"Le script {path} manque ou vient d'une autre version. {_REINSTALL}")


def _dll(settings: Settings) -> Finding:
    missing = [n for n in places.dll_names() if not Path(settings.dll_folder, n).is_file()]
    if not missing:
        return Finding(True, f"DLL de xlwings : {settings.dll_folder}")
    return Finding(
        False,
        f"Dans {settings.dll_folder}, il manque {' et '.join(missing)}, dont les fonctions VG_ ont "
        "besoin. Vérifiez la quarantaine de l'antivirus, ou lancez « pip install "
        f"--force-reinstall --no-deps xlwings=={version('xlwings')} » puis « viager install ».",
    )


def _paths(settings: Settings) -> Iterator[Finding]:
    """The DLL takes its command line in the ANSI code page, and runs it through cmd.exe."""
    for path in dict.fromkeys((settings.interpreter, settings.dll_folder)):
        narrow = path.encode(locale.getencoding(), "replace").decode(locale.getencoding())
        if narrow != path or "%" in path or "$(" in path:
            fault = "contient un caractère qu'Excel ne sait pas transmettre"
        elif "onedrive" in path.lower():
            fault = "est dans OneDrive, qui peut retirer ses fichiers du disque"
        else:
            continue
        yield Finding(False, f"Le chemin {path} {fault}. {_MOVE}")
        return


def _excel(signed: bool) -> list[Finding]:
    if not windows.has_excel():
        text = "Excel n'est pas installé sur ce poste. Installez-le, ou utilisez LibreOffice."
        return [Finding(False, text)]
    faults = [Finding(False, text) for text in windows.obstacles(signed)]
    return faults or [Finding(True, "Aucun réglage de sécurité connu ne bloque le complément.")]
