import os
from pathlib import Path

import pytest
from serving import running

import spssx

OTHER = Path(__file__).parents[1] / "fixtures" / "text.spssx"


@pytest.fixture(scope="session")
def voices():
    return {"built-in": spssx.Voice.load(), "other": spssx.Voice.load(OTHER)}


@pytest.fixture(scope="session")
def server(voices, tmp_path_factory):
    """It finds the other voice by name, takes the token "sesame", and has room for four requests."""
    folder = tmp_path_factory.mktemp("voices")
    voices["other"].save(folder / "other.spssx")
    (folder / "broken.spssx").write_text("no voice")
    prelude = "import spssx.server._speaker as speaker; speaker.MAX_REQUESTS = 4"
    environment = os.environ | {"SPSSX_VOICES": str(folder), "SPSSX_TOKEN": "sesame"}
    with running("serve", "--wyoming-port", 0, prelude=prelude, env=environment) as server:
        server.voice_file = folder / "other.spssx"
        yield server


@pytest.fixture(scope="session")
def client(server):
    openai = pytest.importorskip("openai")
    with openai.OpenAI(base_url=f"{server.page}v1", api_key="sesame", max_retries=0) as client:
        yield client
