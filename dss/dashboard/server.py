"""Starts Streamlit on the dashboard."""

import os
import socket
import sys
import threading
from importlib import import_module
from pathlib import Path

from dss.dashboard.access import check_host, is_loopback, sign_in_for
from dss.engine.warming import start_warming
from dss.errors import InputError
from dss.reading.opening import MAX_BYTES
from dss.workspace.services import Services


def _check_port(host: str, port: int) -> None:
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except OSError as error:
        raise InputError(
            f"cannot listen on {host}, port {port} ({error.strerror}). Choose another --port or --host."
        ) from None


def _import_pages() -> None:
    """Imports the slow modules while the browser is still on its way."""
    for name in ("dss.dashboard.views.fleet", "pandas", "plotly.io", "dss.dashboard.views.ship"):
        import_module(name)


def serve(workspace: Path | None, host: str, port: int) -> None:
    services = Services(workspace)
    sign_in = sign_in_for(services.folder.path)
    check_host(host, sign_in)
    _check_port(host, port)
    services.snapshot()  # a store that cannot be opened is reported here, and not on every page
    os.environ["DSS_WORKSPACE"] = str(services.folder.path)
    settings = {
        "server.address": host,
        "server.port": port,
        "server.headless": "true",
        "server.fileWatcherType": "none",
        "server.maxUploadSize": MAX_BYTES // 1_000_000,
        "browser.gatherUsageStats": "false",
        "client.showErrorDetails": "none",
        "client.toolbarMode": "viewer",
        "runner.magicEnabled": "false",
        "runner.postScriptGC": "false",  # with a fleet in memory, it holds up every click
        "secrets.files": services.folder.path / "none.toml",
        "theme.light.primaryColor": "#1f6fb0",
        "theme.dark.primaryColor": "#3d93d6",
    }
    flags = [f"--{name}={value}" for name, value in settings.items()]
    if is_loopback(host) and not sign_in.required:
        # Otherwise a web page could reach it by pointing a name of its own at this computer.
        flags += [
            f"--server.allowedHosts={name}"
            for name in dict.fromkeys((host, "localhost", "127.0.0.1", "[::1]"))
        ]
    from streamlit import secrets
    from streamlit.web.cli import main

    # Handed over, because Streamlit reads a secrets file only as UTF-8 with no byte-order mark.
    secrets.merge_programmatic_secrets({"auth": dict(sign_in.oidc)} if sign_in.oidc else {})
    sys.setswitchinterval(0.001)  # so that other people's pages get their turn during a long import
    start_warming()
    threading.Thread(target=_import_pages, name="import pages", daemon=True).start()
    main(["run", str(Path(__file__).with_name("script") / "app.py"), *flags], prog_name="dss serve")
