"""A real LibreOffice with a private profile. Standard library only: any Python can import it."""

import atexit
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
import uuid
from contextlib import contextmanager
from functools import cache
from pathlib import Path

SOFFICE = shutil.which("soffice")
MISSING = "LibreOffice is not installed"

# French numbers and dates, no welcome screen or thumbnails, and no trust in a file's saved values.
_SETTINGS = [
    ("Setup/L10N", "ooSetupSystemLocale", "fr-FR"),
    ("Office.Calc/Formula/Load", "OOXMLRecalcMode", "0"),
    ("Office.Common/Misc", "ShowTipOfTheDay", "false"),
    ("Office.Common/Misc", "FirstRun", "false"),
    ("Office.Common/History", "PickListSize", "0"),
    ("Office.Common/Save/Document", "GenerateThumbnail", "false"),
    ("Setup/Product", "ooSetupLastVersion", "99.0"),
]


def new_profile(folder):
    """Make a profile under `folder`, and return its `user` directory."""
    user = Path(folder).resolve() / "user"
    user.mkdir(parents=True)
    items = "".join(
        f'<item oor:path="/org.openoffice.{path}"><prop oor:name="{name}" oor:op="fuse">'
        f"<value>{value}</value></prop></item>\n"
        for path, name, value in _SETTINGS
    )
    (user / "registrymodifications.xcu").write_text(
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        f'<oor:items xmlns:oor="http://openoffice.org/2001/registry">\n{items}</oor:items>\n',
        encoding="utf-8",
    )
    return user


def complete_profile(profile):
    """Have LibreOffice fill a new profile, as it does at a user's first start."""
    process = _start(profile, "--headless", "--terminate_after_init")
    try:
        process.wait(180)
    finally:
        _stop(process)
    return profile


def _start(profile, *arguments):
    if SOFFICE is None:
        raise RuntimeError(MISSING)
    private = f"-env:UserInstallation={profile.parent.as_uri()}"
    return subprocess.Popen(
        [SOFFICE, private, "--norestore", "--nologo", *map(str, arguments)],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
        # A distribution's LibreOffice takes its Python library from the first python3 on the path.
        env=os.environ | {"PATH": os.pathsep.join([os.defpath, os.environ.get("PATH", "")])},
    )


def _stop(process):
    """`soffice` is only a launcher, so end the whole group that it started."""
    if process.poll() is None:
        if hasattr(os, "killpg"):
            os.killpg(process.pid, signal.SIGKILL)
        else:
            process.kill()
    process.wait()


@cache
def _converting_profile():
    """One for all of a process's conversions, since a first start takes seconds."""
    folder = tempfile.mkdtemp()
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return new_profile(folder)


def export(paths, format, folder):
    """Open each file, recalculate it and save it in `folder` as `xlsx`, `ods`, `csv`, `pdf`..."""
    options = ["--headless", "--convert-to", format, "--outdir", folder]
    process = _start(_converting_profile(), *options, *paths)
    try:
        process.wait(600)
    finally:
        _stop(process)


def convert(path, format):
    """Returns the new file: in the folder `converted` beside `path`."""
    path = Path(path)
    with tempfile.TemporaryDirectory() as folder:
        export([path], format, folder)
        if not (made := Path(folder, f"{path.stem}.{format.split(':')[0]}")).exists():
            raise RuntimeError(f"LibreOffice could not convert {path} to {format}")
        out_dir = path.parent / "converted"
        out_dir.mkdir(parents=True, exist_ok=True)
        return Path(shutil.move(made, out_dir / made.name))


@contextmanager
def running(profile, *, headless=True):
    """Keep LibreOffice running, and yield the name of the pipe on which it listens."""
    pipe = f"viager{uuid.uuid4().hex}"
    process = _start(profile, f"--accept=pipe,name={pipe};urp;", *["--headless"] * headless)
    try:
        yield pipe
    finally:
        _stop(process)


@cache
def uno_python():
    """An interpreter that can import `uno`: LibreOffice's own, or the system's."""
    program = Path(SOFFICE or ".").resolve().parent
    bundled = [program / "python", program / "python.exe", program.parent / "Resources" / "python"]
    for python in [*bundled, shutil.which("python3", path=os.defpath), sys.executable]:
        if python and Path(python).is_file():
            trial = subprocess.run([python, "-c", "import uno"], capture_output=True)
            if trial.returncode == 0:
                return str(python)
    raise RuntimeError("no Python here can import uno (Debian: python3-uno)")


def connect(pipe):
    """The component context of the office on `pipe`. Only under `uno_python()`."""
    import uno
    from com.sun.star.connection import NoConnectException

    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
    deadline = time.monotonic() + 180
    while True:
        try:
            return resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
        except NoConnectException:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.1)


def properties(**values):
    """Keyword arguments as UNO takes them. Only under `uno_python()`."""
    from com.sun.star.beans import PropertyValue

    return tuple(PropertyValue(Name=name, Value=value) for name, value in values.items())
