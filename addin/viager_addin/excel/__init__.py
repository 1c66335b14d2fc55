"""The Excel add-in: its VBA, its builder, and the Python that it calls."""

from viager_addin.process import use_one_blas_thread

use_one_blas_thread()
