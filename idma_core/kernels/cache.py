"""Keeps compiled kernels on disk, each in a file that is named after all that went into it.

numba's own cache is not safe for us. It misses an edit to a kernel or a constant in another file.
It also numbers a function's files through an index that processes rewrite without a lock, so two
that compile side by side can leave one signature pointing at the other's code.

Here a file's name is a hash of the function's name, its argument types, the processor, the versions
of numba and Python, and the source of its module and of all our modules that this imports. There
is no index, and a file that fails its checksum is compiled again. No file of numba's own cache is
ever read.
"""

import hashlib
import os
import pickle
import re
import secrets
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
import platformdirs
from numba.core import caching, compiler, serialize, sigutils

from ..version import VERSION

_RELATIVE_IMPORT = re.compile(r"^ *from (\.+)([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
_CHECKSUM_BYTES = hashlib.sha256().digest_size


def cache_folder() -> Path:
    """This release's folder under `NUMBA_CACHE_DIR`, or else under the user's cache folder."""
    base = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_path("idma")
    return Path(base) / f"idma-kernels-{VERSION}"


class KernelCache(caching.NullCache):
    """The files of one function, whose `name` no other function of its module has.

    Unless it `may_load`, they are written but not read. If the folder cannot be written, every
    process compiles for itself. Make it on import, since an upgrade may change the source later.
    """

    def __init__(self, function: Callable[..., Any], name: str) -> None:
        self._name = f"{function.__module__}.{name}"
        self._source_digest = source_digest(Path(function.__code__.co_filename))
        self.may_load = True

    def serving(self, dispatcher: Any) -> Any:
        """numba's `dispatcher`, which from now on loads from and saves to these files."""
        dispatcher._cache = self  # numba has no public way to give one function its own cache
        return dispatcher

    def load_overload(self, signature: Any, target_context: Any) -> Any:
        """The compiled function, or `None` if it has to be compiled."""
        target_context.refresh()
        if not self.may_load:
            return None
        try:
            content = self._file(signature, target_context.codegen()).read_bytes()
        except OSError:
            return None
        checksum, payload = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
        if hashlib.sha256(payload).digest() != checksum:
            return None
        return compiler.CompileResult._rebuild(target_context, *pickle.loads(payload))

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if compiled.library.has_dynamic_globals:
            raise TypeError(f"{self._name} holds an address, which no other process can use")
        payload = serialize.dumps(compiled._reduce())
        file = self._file(signature, compiled.codegen)
        draft = file.with_suffix(f".{secrets.token_hex(8)}")
        try:
            file.parent.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(hashlib.sha256(payload).digest() + payload)
            draft.replace(file)
        except OSError:
            with suppress(OSError):
                draft.unlink()

    def _file(self, signature: Any, codegen: Any) -> Path:
        argument_types, _ = sigutils.normalize_signature(signature)
        ingredients = (
            [str(argument) for argument in argument_types],
            codegen.magic_tuple(),
            numba.__version__,
            sys.version,
            self._source_digest,
        )
        digest = hashlib.sha256(repr(ingredients).encode()).hexdigest()
        return cache_folder() / f"{self._name}-{digest[:32]}.kernel"


@cache
def source_digest(module: Path) -> str:
    """A hash of the module's source, and of all that it reaches through relative imports."""
    reached, waiting = {module}, [module]
    while waiting:
        new = _imported_by(waiting.pop()) - reached
        reached |= new
        waiting.extend(new)
    digest = hashlib.sha256()
    for file in sorted(reached):
        digest.update(_text_of(file).encode())
    return digest.hexdigest()


@cache
def _imported_by(module: Path) -> frozenset[Path]:
    """The files that `from .x import y` may name: x.py, x/__init__.py and x/y.py."""
    candidates = []
    for dots, path, names in _RELATIVE_IMPORT.findall(_text_of(module)):
        target = module.parents[len(dots) - 1].joinpath(*path.split("."))
        candidates.append(target.with_name(f"{target.name}.py"))
        if target.is_dir():
            for name in re.findall(r"\w+", names):
                submodule = target / f"{name}.py"
                candidates.append(submodule if submodule.is_file() else target / "__init__.py")
    return frozenset(file for file in candidates if file.is_file())


@cache
def _text_of(module: Path) -> str:
    return module.read_text(encoding="utf-8")
