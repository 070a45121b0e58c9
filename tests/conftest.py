from pathlib import Path

import pytest

from spssx import _core

ARCTIC = Path(__file__).resolve().parents[2] / "shared" / "arctic-slt"


@pytest.fixture(scope="session", autouse=True)
def no_corrections(tmp_path_factory):
    """Every program follows the user's own lexicon, so no test may meet that of whoever runs it."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SPSSX_LEXICONS", str(tmp_path_factory.mktemp("lexicons")))
        yield


@pytest.fixture(scope="session")
def arctic():
    if not ARCTIC.is_dir():
        pytest.skip("needs the arctic-slt corpus in ../shared")
    return ARCTIC


@pytest.fixture(params=["vector", "scalar"])
def both_paths(request):
    """Runs a test once on each code path of the C++ kernels."""
    _core.set_vector_path(request.param == "vector")
    yield
    _core.set_vector_path(True)


@pytest.fixture
def command(capsys):
    """Runs `spssx ...` in this process; gives its exit status, stdout and stderr."""
    from spssx.cli._main import main

    def run(*words):
        try:
            status = main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
        return (status, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def toy_corpus(tmp_path_factory):
    """24 short synthetic utterances: wav/, timed labels/, questions.hed. Copy it before changing it."""
    from toy import write_corpus

    return write_corpus(tmp_path_factory.mktemp("toy") / "corpus")


@pytest.fixture(scope="session")
def toy_work(tmp_path_factory):
    return tmp_path_factory.mktemp("work")


@pytest.fixture(scope="session")
def toy_data(toy_corpus, toy_work):
    """The toy corpus, aligned."""
    from spssx._workers import Workers
    from spssx.training._config import resolve_config
    from spssx.training._prepare import Source, prepare

    with prepare(Source(toy_corpus), resolve_config("hsmm"), toy_work, Workers(1)) as prepared:
        yield prepared.data


@pytest.fixture(scope="session")
def train_toy(toy_corpus, toy_work):
    """`spssx.train` on the toy corpus, with analysis and alignment shared between tests."""
    import spssx

    return lambda **options: spssx.train(toy_corpus, work=toy_work, **options)


@pytest.fixture(scope="session")
def toy_voice(train_toy):
    return train_toy(model="hsmm")
