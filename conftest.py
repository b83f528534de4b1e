"""Settings for the kernels that the tests start."""

import importlib
import os
import tempfile
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the test workers already fill the cores
importlib.import_module("matplotlib.font_manager")  # builds its cache now, not in a cell's output

# A deprecation met by a notebook or by the package fails that notebook. One inside another
# library is that library's business.
STARTUP = """
import warnings
for kind in (DeprecationWarning, PendingDeprecationWarning, FutureWarning):
    warnings.filterwarnings("error", category=kind, module="__main__|reliabnb")
del warnings, kind
"""

profile = tempfile.TemporaryDirectory()
startup = Path(profile.name, "profile_default", "startup")
startup.mkdir(parents=True)
(startup / "strict.py").write_text(STARTUP)
os.environ["IPYTHONDIR"] = profile.name
os.environ.pop("MPLBACKEND", None)
