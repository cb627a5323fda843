"""The local server, and who may call it.

It listens on loopback only. Every request must hold the token of this run, so that no other user
of the computer can call it, and our own Host and Origin, so that no other site can.
"""

from __future__ import annotations

import secrets
import socket
import threading
from hmac import compare_digest
from http import HTTPStatus
from pathlib import PurePosixPath

from flask import Flask, Response, abort, jsonify, render_template, request
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge
from werkzeug.serving import WSGIRequestHandler, make_server

from apportion import ApportionError, InputError
from apportion.sdk import LIMITS
from apportion_plugins.page.routes import routes
from apportion_plugins.page.run import plain_message
from apportion_plugins.page.wording import with_controls
from apportion_plugins.page.workspace import Workspace

_LOOPBACK = "127.0.0.1"
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}
# Flask would ask `mimetypes`, which on Windows asks the registry, where any program may have
# changed them. A browser refuses a script or a style sheet that comes with the wrong type.
_STATIC_TYPES = {
    ".css": "text/css; charset=utf-8",
    ".html": "text/html; charset=utf-8",
    ".js": "text/javascript; charset=utf-8",
    ".svg": "image/svg+xml; charset=utf-8",
}


class _Quiet(WSGIRequestHandler):
    """Logs nothing, since each address holds the token."""

    def log(self, type: str, message: str, *args: object) -> None:
        pass


class Server:
    """Serves a workspace while it is entered. `address` is for the browser."""

    def __init__(self, workspace: Workspace, port: int = 0) -> None:
        try:
            listening = socket.create_server((_LOOPBACK, port))
        except (OSError, OverflowError):
            message = f"port {port} cannot be used; give another with --port, or 0 for a free one"
            raise InputError(message) from None
        with listening:
            port, token = listening.getsockname()[1], secrets.token_urlsafe(24)
            app = _application(workspace, port, token)
            self._server = make_server(
                _LOOPBACK, port, app, threaded=True, request_handler=_Quiet, fd=listening.fileno()
            )
        self._workspace = workspace
        self.address = f"http://{_LOOPBACK}:{port}/?token={token}"

    def __enter__(self) -> Server:
        threading.Thread(target=self._server.serve_forever, args=[0.1], daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self._workspace.run.abandon()
        self._workspace.new_lookup(0)
        self._server.shutdown()


def _application(workspace: Workspace, port: int, token: str) -> Flask:
    app = Flask(__name__, static_url_path=f"/{token}/static", template_folder="static")
    app.config["MAX_CONTENT_LENGTH"] = LIMITS.unpacked_bytes
    app.register_blueprint(routes(workspace), url_prefix=f"/{token}/api")
    hosts = {f"{name}:{port}" for name in (_LOOPBACK, "localhost")}

    @app.before_request
    def refuse_strangers() -> None:
        host, origin = request.headers.get("Host"), request.headers.get("Origin")
        if host not in hosts or origin not in (None, f"http://{host}"):
            abort(403, "apportion answers only its own page")
        given = request.path.split("/")[1] or request.args.get("token", "")
        if not compare_digest(given.encode(errors="replace"), token.encode()):
            abort(403, "open the whole address that `apportion open` printed, with its token")

    @app.get("/")
    def page() -> str:
        return render_template("index.html", token=token)

    @app.after_request
    def add_headers(response: Response) -> Response:
        response.headers.update(_HEADERS)
        if request.endpoint == "static" and response.status_code < HTTPStatus.BAD_REQUEST:
            ending = PurePosixPath(request.path).suffix
            response.content_type = _STATIC_TYPES.get(ending, "application/octet-stream")
        return response

    @app.errorhandler(Exception)
    def explain(error: Exception) -> tuple[Response, int]:
        if isinstance(error, RequestEntityTooLarge):
            limit = f"{LIMITS.unpacked_bytes >> 20} MiB, or 1,000 files"
            return jsonify(error=f"the files together are over the limit of {limit}"), 413
        if isinstance(error, HTTPException):
            return jsonify(error=error.description), error.code or 500
        status = 400 if isinstance(error, ApportionError) else 500
        return jsonify(error=with_controls(plain_message(error))), status

    return app
