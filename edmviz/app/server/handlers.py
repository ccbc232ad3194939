"""What the server answers: the page, a refusal, or a word about a page's kernel."""

import asyncio
import re
from typing import Any

from tornado.httputil import HTTPServerRequest
from tornado.routing import Matcher
from tornado.web import RequestHandler
from voila.tornado.handler import TornadoVoilaHandler

from .kernels import MOST_KERNELS

THIS_COMPUTER = re.compile(r"(localhost|127\.0\.0\.1|\[::1\])(:\d+)?", re.IGNORECASE)
LONGEST_START = 240  # Seconds.


class Foreign(Matcher):
    """Matches a request made under another host's name, or by another site's page."""

    def match(self, request: HTTPServerRequest) -> dict[str, Any] | None:
        headers = request.headers
        host = headers.get("Host", "")
        own_origin = f"http://{host}".lower()
        ours = THIS_COMPUTER.fullmatch(host) and headers.get("Origin", own_origin).lower() == own_origin
        # A picture or a frame on another site sends no Origin. A link that the user follows is welcome.
        from_elsewhere = headers.get("Sec-Fetch-Site") in ("cross-site", "same-site")
        embedded = from_elsewhere and headers.get("Sec-Fetch-Dest") != "document"
        return {} if embedded or not ours else None  # To Tornado, any dict is a match.


def notice(handler: RequestHandler, status: int, title: str, advice: str) -> None:
    """Answer with a short page."""
    template = handler.settings["voila_jinja2_env"].get_template("notice.html")
    handler.set_status(status)
    handler.finish(template.render(title=title, advice=advice))


class Refused(RequestHandler):
    """The answer to a foreign request."""

    def prepare(self) -> None:
        advice = "The workbench answers only its own page. Open the address that it printed when it started."
        notice(self, 403, "Not from here", advice)


class Missing(RequestHandler):
    """The answer at any address that the page does not need. No file of the user's is ever served."""

    def prepare(self) -> None:
        notice(self, 404, "Nothing is here", "The workbench has only one page.")


class Farewell(RequestHandler):
    """A page says that it is closing. Only that page knows its kernel's id."""

    async def post(self, kernel: str) -> None:
        await self.settings["kernels"].end(kernel)
        self.set_status(204)


class Alive(RequestHandler):
    """A page asks whether its kernel still runs."""

    def get(self, kernel: str) -> None:
        self.set_header("Cache-Control", "no-store")
        self.finish({"alive": kernel in self.settings["kernels"].last_used})


class Page(TornadoVoilaHandler):
    """The workbench, with a new kernel. Pages start one at a time, so a burst of reloads starts few."""

    visitor_left = False

    def on_connection_close(self) -> None:
        self.visitor_left = True

    async def get(self) -> None:
        kernels = self.settings["kernels"]
        async with self.settings["one_at_a_time"]:
            if kernels.full:
                await asyncio.sleep(1)  # In a reload, the old page's farewell may be on its way.
            if self.visitor_left:
                return
            if kernels.full:
                advice = f"It is open in {MOST_KERNELS} tabs already. Close one that you have finished with."
                notice(self, 503, "The workbench is busy", advice)
                return
            before, delivered = kernels.running(), False
            try:
                await asyncio.wait_for(super().get(), LONGEST_START)
                delivered = not self.visitor_left
            finally:
                for kernel in kernels.running() - before:
                    kernels.watch(kernel)
                    if not delivered:
                        await kernels.end(kernel)
