"""A private JupyterLab and a Chromium, for the browser tests and the benchmark."""

import ast
import json
import os
import secrets
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager

import nbformat

CHROMIUM = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
IDLE = "window.jupyterapp?.shell.currentWidget?.sessionContext?.kernelDisplayStatus === 'idle'"


def wait_until(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.1)
    return value


@contextmanager
def process(command, folder, **env):
    """Run a Jupyter server with its settings, runtime files and log inside `folder`."""
    env |= {f"JUPYTER_{name}_DIR": str(folder / f".{name.lower()}") for name in ("CONFIG", "DATA", "RUNTIME")}
    with (folder / ".log").open("w") as log:
        server = subprocess.Popen(command, cwd=folder, env=os.environ | env, stdout=log, stderr=log)
    try:
        yield server
    finally:
        server.terminate()
        try:
            server.wait(20)
        except subprocess.TimeoutExpired:
            server.kill()


@contextmanager
def lab(folder, dark=False):
    """Serve `folder`; yield a function from a notebook's name to its address."""
    settings = {
        "notebook-extension/tracker": {"windowingMode": "none"},
        "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
        "apputils-extension/themes": {"theme": "JupyterLab Dark" if dark else "JupyterLab Light"},
    }
    for name, values in settings.items():
        path = folder / f".config/lab/user-settings/@jupyterlab/{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(values))
    token = secrets.token_hex(16)
    arguments = [
        sys.executable,
        "-m",
        "jupyterlab",
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        "--port=0",
    ]
    arguments += ["--expose-app-in-browser", "--LabApp.extension_manager=readonly"]
    with process(arguments, folder, JUPYTER_TOKEN=token):
        wait_until(lambda: "is running at" in (folder / ".log").read_text())
        # The server announces itself just before it writes down its port.
        info = wait_until(
            lambda: "".join(path.read_text() for path in folder.glob(".runtime/jpserver-*.json"))
        )
        port = json.loads(info)["port"]
        wait_until(lambda: listening(port))
        yield lambda name: f"http://127.0.0.1:{port}/lab/tree/{name}?token={token}"


@contextmanager
def chromium(width=1280, height=1000):
    """Yield a page; `page.errors` collects its uncaught exceptions."""
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        flags = ["--enable-unsafe-swiftshader", "--disable-background-networking"]
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=flags)
        page = browser.new_page(viewport={"width": width, "height": height})
        page.set_default_timeout(120_000)
        page.errors = []
        page.on("pageerror", lambda error: page.errors.append(str(error)))
        yield page
        browser.close()


def write_notebook(path, *cells):
    metadata = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    nbformat.write(
        nbformat.v4.new_notebook(cells=[*map(nbformat.v4.new_code_cell, cells)], metadata=metadata), path
    )


def run_all(page, address):
    """Open a notebook, run it, and wait until every explorer has drawn."""
    page.goto(address)
    page.wait_for_function(IDLE)
    page.evaluate("jupyterapp.shell.collapseLeft()")
    page.evaluate("async () => { await jupyterapp.commands.execute('notebook:run-all-cells') }")
    page.wait_for_function(IDLE)
    page.wait_for_timeout(1000)
    page.wait_for_function("!document.querySelector('.edm-waiting, .edm-scene:not([data-drawn])')")


def command(page, name, **arguments):
    """Run one of JupyterLab's commands, and wait for it."""
    page.evaluate(
        "async ([name, args]) => { await jupyterapp.commands.execute(name, args) }", [name, arguments]
    )


def evaluate(page, expression):
    """The value of a Python expression in the open notebook's kernel, once it has heard the widgets."""
    script = """async (value) => {
      const { kernel } = jupyterapp.shell.currentWidget.sessionContext.session;
      const request = { code: "", silent: true, user_expressions: { value } };
      return (await kernel.requestExecute(request).done).content.user_expressions.value }"""
    page.wait_for_timeout(300)  # Widgets' messages may take another thread.
    page.wait_for_function(IDLE)
    return ast.literal_eval(page.evaluate(script, expression)["data"]["text/plain"])


def after_redraw(page, scene, action):
    """Do something to the explorer whose `.edm-scene` is `scene`, and wait for its next picture."""
    before = scene.get_attribute("data-drawn")
    action()
    page.wait_for_function("([e, n]) => e.dataset.drawn !== n", arg=[scene.element_handle(), before])


def listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]
