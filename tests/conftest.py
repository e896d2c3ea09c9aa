import pytest
from hypothesis import settings

import impulsea.cli
import potent.cli
import respon.cli
from verify.reference import ABSENT, REFERENCE

settings.register_profile("seeded", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("seeded")

COMMANDS = {"potent": potent.cli, "respon": respon.cli, "impulsea": impulsea.cli}


@pytest.fixture
def reference():
    if not REFERENCE.is_dir():
        pytest.skip(ABSENT)
    return REFERENCE


@pytest.fixture
def command(capsys):
    """Run a command, check its exit status, and return all that it printed."""

    def run(name, *arguments, status=0):
        capsys.readouterr()
        found = COMMANDS[name].main([str(argument) for argument in arguments])
        printed = capsys.readouterr()
        assert found == status, printed.out + printed.err
        assert printed.err.count("\n") == (status != 0)
        return printed.out + printed.err

    return run
