"""Running the application in Uvicorn."""

import gc
import os
import socket
import ssl
from collections.abc import Callable
from pathlib import Path

import uvicorn
from fastapi import FastAPI
from pydantic import TypeAdapter

from wbs._base.errors import InputError
from wbs._base.network import is_loopback
from wbs.center._app import create_app
from wbs.center._config import Config
from wbs.center._pages._common import compile_templates
from wbs.center._store._database import open_database
from wbs.center._watch._webhook import Webhook

__all__ = ["serve"]

_CONFIG_VARIABLE = "_WBS_CENTER_CONFIG"


def serve(
    config: Config,
    *,
    host: str = "127.0.0.1",
    port: int,
    workers: int = 1,
    certificate: Path | None = None,
    key: Path | None = None,
    announce: Callable[[str], None] = print,
) -> None:
    """Until interrupted. All that a user can get wrong is tried first, so that it gets one line."""
    _check_tls(host, certificate, key)
    if config.webhook is not None:
        Webhook(config.webhook)
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        socket.create_server((host, port), family=family).close()
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno and error.errno > 0 else "no such address"
        raise InputError(f"cannot listen on {host} port {port}: {cause}") from error
    open_database(config).dispose()
    os.environ[_CONFIG_VARIABLE] = TypeAdapter(Config).dump_json(config).decode()
    name = f"[{host}]" if family == socket.AF_INET6 else host
    announce(f"The center is at {'https' if certificate else 'http'}://{name}:{port}. Ctrl-C stops it.")
    uvicorn.run(
        f"{__name__}:_worker_app",
        factory=True,
        host=host,
        port=port,
        workers=workers,
        ssl_certfile=certificate,
        ssl_keyfile=key,
        log_level="warning",
        access_log=False,
        server_header=False,
        timeout_graceful_shutdown=5,
    )


def _worker_app() -> FastAPI:
    app = create_app(TypeAdapter(Config).validate_json(os.environ[_CONFIG_VARIABLE]))
    compile_templates()
    gc.freeze()  # or each full collection stops all requests to walk the imported modules
    return app


def _check_tls(host: str, certificate: Path | None, key: Path | None) -> None:
    if certificate:
        try:
            ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER).load_cert_chain(certificate, key, password="")
        except OSError as error:
            files = f"{certificate} and {key}" if key else certificate
            raise InputError(f"cannot read a PEM certificate and its unencrypted key from {files}") from error
    elif key:
        raise InputError("--tls-key goes with --tls-cert")
    elif not is_loopback(host):
        raise InputError(f"--host {host} is not loopback, so it needs TLS: give --tls-cert and --tls-key")
