"""An executor on a Dask cluster. Its workers need numpy, scipy and numba, but not Tectoscope.

The core's own source travels with the work, so the workers always run this very version, whatever
the plugin's folder is called.
"""

from __future__ import annotations

import functools
import hashlib
import pickle  # nosec B403  # only between the user's own processes
import threading
from collections.abc import Callable
from concurrent.futures import Executor, Future
from pathlib import Path
from typing import Any

from .errors import InputError, TectoscopeError

__all__ = ["DaskExecutor"]

_PACKAGE = __name__.rpartition(".")[0]
_CONNECT_SECONDS = 5


@functools.cache
def _sources() -> tuple[str, dict[str, bytes]]:
    """Return a name that stands for this version of the core, and its files."""
    root = Path(__file__).parent
    files = {
        path.relative_to(root).as_posix(): path.read_bytes() for path in sorted(root.rglob("*.py"))
    }
    return "tectoscope_" + hashlib.sha256(b"".join(files.values())).hexdigest()[:16], files


def _portable() -> tuple[Callable[..., Any], Callable[..., bytes]]:
    """Return two functions that Dask sends whole, since they are nested."""

    def load(content: bytes, old: str, new: str) -> Any:
        """Unpickle, finding what came from the package ``old`` in the package ``new``."""
        import io

        class Renaming(pickle.Unpickler):
            def find_class(self, module: str, name: str) -> Any:
                ours = module == old or module.startswith(old + ".")
                return super().find_class(new + module[len(old) :] if ours else module, name)

        return Renaming(io.BytesIO(content)).load()

    def run(content: bytes, sender: str, name: str, files: dict[str, bytes]) -> bytes:
        import atexit
        import importlib.util
        import pathlib
        import shutil
        import sys
        import tempfile

        if importlib.util.find_spec(name) is None:
            folder = tempfile.mkdtemp(prefix="tectoscope")
            atexit.register(shutil.rmtree, folder, ignore_errors=True)
            for file, source in files.items():
                path = pathlib.Path(folder, name, file)
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(source)
            sys.path.append(folder)
        function, arguments = load(content, sender, name)
        try:
            return pickle.dumps((function(*arguments), None))
        except Exception as error:
            return pickle.dumps((None, error))

    return load, run


class DaskExecutor(Executor):
    """Connects to the scheduler at ``address`` when it is first given work."""

    def __init__(self, address: str, warn: Callable[[str], None]) -> None:
        self._address, self._warn, self._lock = address, warn, threading.Lock()
        self._client: Any = None
        self._load, self._run = _portable()

    def _failure(self, what: str) -> InputError:
        return InputError(
            f"The Dask scheduler at {self._address} {what}. Start it, or clear its address in the "
            "provider's settings to work on this machine."
        )

    def _connected(self) -> Any:
        with self._lock:
            if self._client is None:
                try:
                    from distributed import Client

                    self._client = Client(
                        self._address, timeout=_CONNECT_SECONDS, set_as_default=False
                    )
                except ImportError:
                    raise InputError(
                        "A Dask scheduler is set in the provider's settings, but the Python "
                        "package distributed is not installed. Install it, or clear the setting."
                    ) from None
                except (OSError, ValueError, RuntimeError):
                    raise self._failure("cannot be reached") from None
                if not self._client.nthreads():
                    self._warn("The Dask cluster has no workers yet, so the run waits for one.")
            return self._client

    def submit(
        self, function: Callable[..., Any], /, *arguments: Any, **keywords: Any
    ) -> Future[Any]:
        """Run a picklable function on a worker."""
        client, (name, files) = self._connected(), _sources()
        content = pickle.dumps((functools.partial(function, **keywords), arguments))
        result: Future[Any] = Future()

        def finish(remote: Any) -> None:
            if not result.set_running_or_notify_cancel():
                return
            try:
                value, error = self._load(remote.result(), name, _PACKAGE)
            except BaseException as lost:  # Dask cancels what a stopped scheduler held
                value, error = None, self._failure(f"was lost, or its worker failed ({lost!r})")
            if error is None:
                result.set_result(value)
            else:
                result.set_exception(
                    error
                    if isinstance(error, TectoscopeError)
                    else self._failure(f"gave {error!r}")
                )

        try:
            # As one object, so that Dask does not search the files' names for its own keys.
            remote = client.submit(
                functools.partial(self._run, content, _PACKAGE, name, files), pure=False
            )
        except Exception:  # Dask has no one class for a closed connection
            raise self._failure("was lost") from None
        remote.add_done_callback(finish)
        return result

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """Disconnect, which drops whatever has not run."""
        with self._lock:
            if self._client is not None:
                self._client.close()
                self._client = None
