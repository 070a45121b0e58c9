"""What the recording page asks of the server."""

import json

import numpy as np
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import FileResponse, Response
from starlette.routing import Route

from spssx._voice_folder import is_name, named_voices, set_default
from spssx.exporting._add_voice import add_voice
from spssx.server._recording._prompter import Prompter
from spssx.server._recording._prompts import Prompt
from spssx.server._recording._training import Training
from spssx.server._refusal import Refusal, read_body, read_object

LONGEST_SECONDS = 60
_RATES = range(8_000, 192_001)


def recording_routes(prompter: Prompter, training: Training) -> list[Route]:
    def prompt_of(request: Request) -> Prompt:
        if (prompt := prompter.prompts.get(request.path_params["key"])) is None:
            raise Refusal(404, "unknown_sentence", "That sentence is not in this text; load the page again.")
        return prompt

    async def whole(_: Request) -> Response:
        folder = prompter.takes.folder
        return _json(
            folder=str(folder),
            name=folder.name,
            language=prompter.language,
            longest=LONGEST_SECONDS,
            prompts=[{"key": key, "text": prompt.text} for key, prompt in prompter.prompts.items()],
            **prompter.progress(),
        )

    async def save(request: Request) -> Response:
        """The body is mono 32-bit floats, as the browser has them."""
        prompt, given = prompt_of(request), request.query_params.get("rate", "")
        if len(given) > 6 or not given.isdecimal() or (rate := int(given)) not in _RATES:
            raise Refusal(400, "invalid_value", "The microphone's rate must be from 8 to 192 kHz.", "rate")
        body = await read_body(request, 4 * rate * LONGEST_SECONDS)
        samples = np.frombuffer(body, "<f4", len(body) // 4)
        return _json(
            faults=await run_in_threadpool(prompter.save, prompt, samples, rate), **prompter.progress()
        )

    async def listen(request: Request) -> Response:
        if (take := prompter.takes.by_text.get(prompt_of(request).text)) is None or not take.file.is_file():
            raise Refusal(404, "no_take", "That sentence has not been recorded.")
        return FileResponse(take.file, media_type="audio/wav")

    async def train(request: Request) -> Response:
        if request.method == "POST":
            training.start(draft=bool((await read_object(request)).get("draft")))
        elif request.method == "DELETE":
            await run_in_threadpool(training.stop)
        return _json(**training.state())

    async def add(request: Request) -> Response:
        fields = await read_object(request)
        name, replace = str(fields.get("name", "")).strip(), bool(fields.get("replace"))
        if training.file is None:
            raise Refusal(409, "no_voice", "Train a voice first.")
        if not is_name(name):
            raise Refusal(400, "invalid_value", "Choose a name of letters, digits and spaces.", "name")
        if name in named_voices() and not replace:
            raise Refusal(409, "name_taken", f"You already have a voice named '{name}'.", "name")
        await run_in_threadpool(add_voice, training.file, name, replace)
        if fields.get("default"):
            await run_in_threadpool(set_default, name)
        return _json(name=name)

    return [
        Route("/prompts", whole),
        Route("/takes/{key}", save, methods=["PUT"]),
        Route("/takes/{key}", listen),
        Route("/training", train, methods=["GET", "POST", "DELETE"]),
        Route("/voices", add, methods=["POST"]),
    ]


def _json(**fields: object) -> Response:
    """In ASCII, since a folder's name need not be valid Unicode."""
    return Response(json.dumps(fields), media_type="application/json")
