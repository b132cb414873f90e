"""The one decorator through which every kernel is compiled and cached."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

F = TypeVar("F", bound=Callable[..., Any])

_SOURCES = sorted(Path(__file__).parent.glob("*.py"))
DIGEST = hashlib.sha256(b"".join(path.read_bytes() for path in _SOURCES)).hexdigest()[:10]


def kernel(*fastmath: str, inline: bool = False) -> Callable[[F], F]:
    """Compile on first use, with these of LLVM's fast-math flags; division follows NumPy.

    "contract" fuses a product with a sum. "reassoc" lets sums be reordered, and so vectorised.
    Neither changes the meaning of NaN.
    """
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy", "forceinline": inline}
    options |= {"fastmath": set(fastmath) or False}

    def decorate(function: F) -> F:
        # Numba renews a cached kernel only when its own file changes, though it holds the code of
        # all that it calls. The cache file takes this name, so any change here renews them all.
        function.__qualname__ += f"_{DIGEST}"
        try:
            return cast(F, numba.njit(cache=True, **options)(function))
        except RuntimeError:  # there is no folder that Numba can write to
            return cast(F, numba.njit(**options)(function))

    return decorate
