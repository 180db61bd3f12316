"""Dask's `Client` and `LocalCluster`, made to start where SnapPy is installed.

Dask takes any module named `snappy` for the compression library of that name, and fails to import.
`python -m courcelle.dask` runs the `dask` command likewise.
"""

import importlib.util
import multiprocessing
import sys

__all__ = ["Client", "LocalCluster"]


def _import_past_snappy() -> None:
    import dask.config

    hidden = sys.modules.pop("snappy", None)
    sys.modules["snappy"] = None  # type: ignore[assignment]  # Makes its import fail.
    try:
        from distributed.utils import get_mp_context
    finally:
        del sys.modules["snappy"]
        sys.modules.update({"snappy": hidden} if hidden else {})
    # A spawned worker would import Dask afresh, so workers fork from a process that has done this.
    if "forkserver" in multiprocessing.get_all_start_methods():
        dask.config.set({"distributed.worker.multiprocessing-method": "forkserver"})
        get_mp_context()  # type: ignore[no-untyped-call]
        multiprocessing.set_forkserver_preload(["courcelle.dask"])


if importlib.util.find_spec("snappy_manifolds"):
    _import_past_snappy()

from distributed import Client, LocalCluster  # noqa: E402

if __name__ == "__main__":
    from dask.cli import run_cli

    run_cli()  # type: ignore[no-untyped-call]
