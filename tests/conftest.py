import json
import os
import signal
from dataclasses import dataclass

import pytest
from hypothesis import HealthCheck, settings

from shopbound.cli import run_command

# The tests are of the compiled kernels, and must leave no compiler running behind them.
os.environ["SHOPBOUND_COMPILE_FIRST"] = "1"

# A background job ignores Ctrl-C and nohup a hang-up, and so would each process that a test starts.
# A handler that does nothing is not passed on.
for name in {"SIGINT", "SIGHUP"} & set(dir(signal)):
    if signal.getsignal(getattr(signal, name)) is signal.SIG_IGN:
        signal.signal(getattr(signal, name), lambda *_: None)

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=25,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@dataclass
class Ran:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs a command line in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*words):
        capsys.readouterr()
        status = run_command([str(word) for word in words])
        return Ran(status, *capsys.readouterr())

    return run
