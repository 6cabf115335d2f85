import os
import sys

from hypothesis import settings
from texloom.addon.run.tuning import starting_up

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=20, database=None)
settings.load_profile("seeded")

# Tests start hundreds of processes, and without stored bytecode each would compile Texloom again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False
if "PYTEST_XDIST_WORKER" in os.environ:  # The other workers need the other cores.
    os.environ.setdefault("TEXLOOM_THREADS", "1")
with starting_up():
    import texloom.core  # noqa: F401
