import pytest

from maxclique._system import kernels


@pytest.fixture(params=kernels.RUNNABLE)
def isa(request):
    """Runs a test once on every kernel build that this CPU supports."""
    before = kernels.isa()
    kernels.switch(request.param)
    yield request.param
    kernels.switch(before)


@pytest.fixture
def cli():
    from click.testing import CliRunner

    from maxclique._cli import main

    def run(*arguments, stdin=None):
        return CliRunner().invoke(main, list(map(str, arguments)), stdin, catch_exceptions=False)

    return run


@pytest.fixture
def bench(tmp_path, monkeypatch):
    """Runs `python -m bench` in an empty folder."""
    from click.testing import CliRunner

    from bench.__main__ import main

    monkeypatch.chdir(tmp_path)
    return lambda *words: CliRunner().invoke(main, list(map(str, words)), catch_exceptions=False)
