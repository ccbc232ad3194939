"""Voilà's settings and addresses for the workbench."""

import asyncio
import logging
import signal
import threading
import webbrowser
from pathlib import Path
from typing import Any

import zmq
from jupyter_client.manager import KernelManager
from tornado.ioloop import IOLoop, PeriodicCallback
from traitlets.config import Config
from voila.app import Voila

from edmviz.basics.errors import DataError

from .handlers import Alive, Farewell, Foreign, Missing, Page, Refused
from .kernels import Kernels

SPARE_PORTS = 20
SWEEP = 2000  # Milliseconds between looks at the kernels.
# Of Voilà's own addresses, the page needs only its kernel and the scripts and styles.
KEPT = ("/api/kernels/", "/voila/templates/", "/voila/static/", "/voila/api/themes/", "/voila/labextensions/")
# The browser itself then keeps the page off the network, and out of other sites' frames.
POLICY = (
    "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob: ws://127.0.0.1:* ws://localhost:*; "
    "frame-ancestors 'self'"
)


class Server(Voila):
    """Voilà passes a page's widget messages to its kernel, and drops any request to run code."""

    def setup_template_dirs(self) -> None:
        super().setup_template_dirs()
        self.template_paths.insert(0, str(Path(__file__).with_name("template")))

    def init_settings(self) -> dict[str, Any]:
        settings = super().init_settings()
        self.kernel_spec_manager.kernel_dirs = []  # Leaves this Python, whatever other kernels the user has.
        self.kernels = Kernels(self.kernel_manager)
        return settings | {
            "kernels": self.kernels,
            "one_at_a_time": asyncio.Lock(),
            "allow_remote_access": False,
            "ws_ping_timeout": 30_000,  # Tornado allows no more, and says so at length.
            "headers": {"Content-Security-Policy": POLICY},
            "log_function": lambda handler: None,  # An address can hold a kernel's id, which is its key.
        }

    def init_handlers(self) -> list[Any]:
        *others, (_, _, page_options) = super().init_handlers()
        return [
            (Foreign(), Refused),
            ("/", Page, page_options),
            ("/voila/api/shutdown/(.*)", Farewell),
            ("/alive/(.*)", Alive),
            *(handler for handler in others if handler[0].startswith(KEPT)),
            (".*", Missing),
        ]

    def random_ports(self, port: int, n: int) -> range:
        return range(port, min(port + n, 65536))

    def listen(self) -> None:
        IOLoop.current().add_callback(self.say_where, self.port)
        PeriodicCallback(self.kernels.sweep, SWEEP).start()
        super().listen()

    def say_where(self, wanted: int) -> None:
        """Say where the page is."""
        if self.port != wanted:
            print(f"Port {wanted} is not free, so this is on port {self.port}.")
        print(f"The workbench is running at {self.connection_url}")
        print("Leave this window open while you work. Press Ctrl-C to stop.", flush=True)

    def launch_browser(self) -> None:
        threading.Thread(target=webbrowser.open, args=[self.connection_url], daemon=True).start()


def serve(notebook: Path, port: int, open_browser: bool) -> int:
    """Serve a notebook on this computer until Ctrl-C."""
    if not 0 < port < 65536:
        raise DataError(f"A port is a number from 1 to 65535; got {port}.")
    config = Config()
    config.VoilaConfiguration.allow_template_override = "NO"
    config.VoilaConfiguration.allow_theme_override = "NO"
    config.KernelManager.autorestart = False  # A new kernel would have none of the page's widgets.
    if hasattr(KernelManager, "transport_encryption") and zmq.has("curve"):
        # Otherwise another account on this computer could listen to what a kernel sends to its page.
        config.KernelManager.transport_encryption = "auto"
    server = Server(
        config=config,
        config_file_paths=[],  # Voilà would run any voila.py in the working folder.
        notebook_path=str(notebook),
        ip="127.0.0.1",
        port=port,
        port_retries=SPARE_PORTS,
        open_browser=open_browser,
        log_level=logging.ERROR,
    )
    signal.signal(signal.SIGINT, signal.default_int_handler)  # A shell starts a background job deaf to it.
    server.initialize([])
    server.start()
    return 0
