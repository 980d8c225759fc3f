"""A fresh server on loopback, for the benchmarks that need one."""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def warm_server() -> Iterator[tuple[str, Path]]:
    """Its address, and the folder of its jobs."""
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "idma_core", "serve", "--port", "0"]
        environment = os.environ | {"IDMA_DATA_DIR": folder}
        with subprocess.Popen(
            command, env=environment, stderr=subprocess.PIPE, text=True
        ) as server:
            try:
                address = re.findall(r"http://[\d.:]+", server.stderr.readline())[0]
                while json.load(urllib.request.urlopen(f"{address}/healthz"))["workers"] != "ready":
                    time.sleep(1)
                yield address, Path(folder) / "jobs"
            finally:
                server.terminate()
