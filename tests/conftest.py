import os
from pathlib import Path

import matplotlib
import pytest
from hypothesis import settings

matplotlib.use("Agg")
settings.register_profile("quick", derandomize=True, deadline=None, max_examples=60, database=None)
settings.register_profile("thorough", deadline=None, max_examples=2000, database=None)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))


@pytest.fixture
def third_party():
    """Files that other people publish, which the repository cannot hold. See docs/contributing.md."""
    folder = Path(os.environ.get("RELIABNB_REFERENCE_FILES", Path(__file__).parents[2] / "shared"))

    def find(*parts):
        path = folder.joinpath(*parts)
        if not path.exists():
            pytest.skip(f"{'/'.join(parts)} is not here; set RELIABNB_REFERENCE_FILES")
        return path

    return find
