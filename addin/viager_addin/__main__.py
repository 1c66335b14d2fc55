"""The entry point. It imports nothing heavy, so that Ctrl-C is quiet from the first instant."""

import sys

from viager._version import __version__
from viager_addin import process

_LIGHT_COMMANDS = ("install", "uninstall", "doctor")


def main() -> None:
    """Only the commands that compute load the whole product."""
    process.use_one_blas_thread()
    process.collect_less_often()
    command = sys.argv[1] if len(sys.argv) > 1 else ""
    if command == "--version":
        print(__version__)
        return
    try:
        if sys.argv[1:] == ["doctor"]:
            from viager_addin.cli.checking import check_installation as run
        elif command in _LIGHT_COMMANDS:
            from viager_addin.cli.install import main as run
        else:
            process.switch_threads_sooner()
            process.keep_freed_memory()
            process.put_off_numpy_tools()
            from viager_addin.cli.app import main as run
        run()
    except KeyboardInterrupt:
        sys.exit(130)
    except (ImportError, OSError) as error:
        from viager_addin.install.places import broken_package

        if isinstance(error, OSError) and not _came_from_an_import(error):
            raise
        print(f"Erreur : {broken_package(error)}", file=sys.stderr)
        sys.exit(2)


def _came_from_an_import(error: OSError) -> bool:
    """A package that loads its own DLL fails with the system's error, while its module runs."""
    from traceback import extract_tb

    return any(frame.name == "<module>" for frame in extract_tb(error.__traceback__))


if __name__ == "__main__":
    main()
