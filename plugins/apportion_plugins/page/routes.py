"""What the page can ask for, and what it can change."""

from __future__ import annotations

import json
import re
from collections.abc import Callable
from typing import Any, Literal

from flask import Blueprint, Response, request
from werkzeug.datastructures import FileStorage

from apportion import InputError, Result, Review
from apportion.sdk import LIMITS, Inputs, Place, Source
from apportion_plugins.page import details, downloads, views
from apportion_plugins.page.plan import Plan, Reply
from apportion_plugins.page.run import Run
from apportion_plugins.page.samples import SAMPLES
from apportion_plugins.page.wording import all_with_controls
from apportion_plugins.page.workspace import Workspace

Json = dict[str, Any]
_BUSY_SECONDS, _IDLE_SECONDS, _LOOKUP_SECONDS = 0.3, 20, 30
_STATUSES: dict[str, Literal["confirmed", "rejected"]] = {
    "confirmed": "confirmed",
    "rejected": "rejected",
}


def routes(workspace: Workspace) -> Blueprint:
    """The routes of one workspace."""
    api = Blueprint("api", __name__)
    _add_lookups(api, workspace)
    _add_changes(api, workspace)
    return api


def _add_lookups(api: Blueprint, workspace: Workspace) -> None:
    @api.get("/state")
    def state() -> Json:
        return views.state(workspace)

    @api.get("/progress")
    def progress() -> Json:
        """Answers when there is something new, and often while a run is busy."""
        seconds = _IDLE_SECONDS if workspace.run.phase == "done" else _BUSY_SECONDS
        workspace.wait(request.args.get("seen", -1, int), seconds)
        return views.progress(workspace)

    @api.get("/hazard")
    def hazard() -> Json:
        if (study := workspace.run.study) is None:
            raise InputError("no study is read")
        search, pages = request.args.get("search", ""), request.args.get("pages", 1, int)
        return details.hazard(study, request.args["name"], search, pages)

    @api.get("/reason")
    def reason() -> Json:
        run, budget = workspace.run, workspace.new_lookup(_LOOKUP_SECONDS)
        return details.reason(run, _valid_result(run), request.args["element"], budget)

    @api.get("/lower")
    def lower() -> Json:
        run, budget = workspace.run, workspace.new_lookup(_LOOKUP_SECONDS)
        return details.one_lower(run, _valid_result(run), request.args["element"], budget)

    @api.get("/download")
    def download() -> Response:
        run, wanted = workspace.run, (request.args["exporter"], request.args["name"])
        offer = next((own for own in downloads.on_offer(run) if own[:2] == wanted), None)
        if offer is None:
            raise InputError("this file is not on offer now; wait for the result")
        data, warnings = downloads.made(run, offer)
        if offer.saves:
            workspace.note_saved(run.plan)
        first_warnings = json.dumps(all_with_controls(warnings[:10]))
        headers = {"Content-Disposition": "attachment", "X-Warnings": first_warnings}
        return Response(data, headers=headers, mimetype="application/octet-stream")


def _add_changes(api: Blueprint, workspace: Workspace) -> None:
    def change(edit: Callable[[Plan], Plan]) -> Json:
        workspace.change(edit)
        return {}

    @api.post("/files")
    def files() -> Json:
        sources = [_uploaded(file) for file in request.files.getlist("file")]
        if len({source.name for source in sources}) < len(sources):
            raise InputError("two of the files have one name; rename one")
        return change(lambda plan: plan.with_files(sources))

    @api.post("/start")
    def start() -> Json:
        sample = SAMPLES.get(_text("sample"))
        return change(lambda _: Plan(sample.inputs() if sample else Inputs()))

    @api.post("/option")
    def option() -> Json:
        return change(lambda plan: plan.with_option(_text("name"), _text("value")))

    @api.post("/limit")
    def limit() -> Json:
        element, relation, level = map(_text, ("element", "relation", "level"))
        return change(lambda plan: plan.with_limit(element, relation, level))

    @api.post("/reply")
    def reply() -> Json:
        """Takes the answer's own options, so that it holds whatever is being solved just now."""
        reason, settings = _text("reason"), _settings()
        if reason:
            settings = [
                (name, f"{value}={reason}" if name == "accept" else value)
                for name, value in settings
            ]
        given = Reply(_text("question"), _text("answer"), settings, reason)
        return change(lambda plan: plan.with_reply(_text("id"), given))

    @api.post("/review")
    def review() -> Json:
        register, status = workspace.register, _STATUSES.get(_text("status"))
        claims = register.claims if register else ()
        claim = next((own for own in claims if own.id == _text("id")), None)
        seen = request.get_json().get("sides")  # another window may have changed the study
        if claim is None or status is None or list(map(list, claim.sides)) != seen:
            raise InputError("the allocation does not make this claim any more")
        cells = {"Required at": claim.required_at, "Evidence": _text("evidence")}
        if claim.shared:  # so that the claim is open again if its sides come to share more
            cells["Shared values"] = "\n".join(claim.shared)
        return change(lambda plan: plan.with_review(Review(claim.sides, status, claim.id, cells)))

    @api.post("/couple")
    def couple() -> Json:
        sides = [[_text("first")], [_text("second")]]
        if sides[0] == sides[1]:
            raise InputError("name two different elements")
        row = Review(sides, "rejected", cells={"Evidence": _text("evidence")})
        return change(lambda plan: plan.with_review(row))

    @api.post("/remove")
    def remove() -> Json:
        return change(lambda plan: plan.without(_text("kind"), _text("key")))

    @api.post("/<any(undo, redo):direction>")
    def move(direction: str) -> Json:
        workspace.move(-1 if direction == "undo" else 1)
        return {}

    @api.post("/stop")
    def stop() -> Json:
        workspace.run.stop()
        return {}


def _text(key: str) -> str:
    """A value in the body of the request. One that is left out is empty."""
    body = request.get_json()
    if not isinstance(body, dict) or not isinstance(value := body.get(key, ""), str):
        raise InputError(f"'{key}' must be text")
    return value


def _settings() -> list[tuple[str, str]]:
    """Return the options in the body of the request, each as its name and its value."""
    pairs = request.get_json().get("settings")
    if not isinstance(pairs, list) or not pairs or not all(map(_is_pair_of_texts, pairs)):
        raise InputError("'settings' must list options, each with its value")
    return [(name, value) for name, value in pairs]


def _is_pair_of_texts(pair: object) -> bool:
    return isinstance(pair, list) and [type(part) for part in pair] == [str, str]


def _valid_result(run: Run) -> Result:
    if run.result is None or not run.result.valid:
        raise InputError("there is no valid allocation to explain")
    return run.result


def _uploaded(file: FileStorage) -> Source:
    """A source with no path, under a name that is a plain file name on every system."""
    last = re.split(r"[/\\]", file.filename or "")[-1]
    name = re.sub(r'[\x00-\x1f<>:"|?*]', "_", last).strip(". ")[-150:] or "unnamed"
    if len(data := file.read(LIMITS.file_bytes + 1)) > LIMITS.file_bytes:
        message = f"the file is larger than the limit of {LIMITS.file_bytes >> 20} MiB"
        raise InputError(message, Place(name))
    return Source(name, data)
