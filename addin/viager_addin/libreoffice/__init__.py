"""LibreOffice Calc as a host: its installation, and the worker that answers it."""

from viager_addin.process import use_one_blas_thread

use_one_blas_thread()
