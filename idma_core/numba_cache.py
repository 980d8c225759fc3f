"""Where numba keeps compiled kernels.

numba cannot import a cached kernel without a writable folder, and it misses an edit to a kernel
that is called from another file. A per-user folder named after the kernels' source solves both.
"""

import hashlib
import os
import tempfile
from pathlib import Path

import platformdirs


def choose_cache_folder() -> None:
    """Set NUMBA_CACHE_DIR unless the user has. Call this before numba is imported."""
    if os.environ.get("NUMBA_CACHE_DIR"):
        return
    digest = hashlib.sha256()
    for file in sorted(Path(__file__).parent.rglob("*.py")):
        source = file.read_bytes()
        if b"from numba" in source or b"import numba" in source:
            digest.update(source)
    folder = platformdirs.user_cache_path("idma") / "numba" / digest.hexdigest()[:16]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        writable = os.access(folder, os.W_OK)
    except OSError:
        writable = False
    os.environ["NUMBA_CACHE_DIR"] = str(folder) if writable else tempfile.mkdtemp(prefix="idma-")
