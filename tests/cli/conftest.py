import pytest

from symwalk.cli import run


@pytest.fixture
def symwalk(capsys):
    """Run a command, check its exit status, and return stdout; or for a refusal, its last line."""

    def call(command, *more, status=0):
        code = run([*command.split(), *map(str, more)])
        call.out, call.err = capsys.readouterr()
        assert code == status, call.err
        if status == 2:
            assert not call.out
            assert call.err.count("error:") == 1
            return call.err.splitlines()[-1]
        return call.out

    return call
