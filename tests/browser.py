"""A real server and a real browser."""

import os
import shutil
import socket
import subprocess
import time
import urllib.request
from contextlib import contextmanager

from playwright.sync_api import Error, expect, sync_playwright
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

PATIENCE_SECONDS = int(os.environ.get("DSS_TEST_PATIENCE", 120))  # a first simulation waits for the compiler
DRAWN = "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(() => setTimeout(done))))"
LEAVE_THE_BOX = "document.activeElement?.blur()"
expect.set_options(timeout=1000 * PATIENCE_SECONDS)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def serving(command, port=None, **environment):
    """Yields the address of a dashboard on loopback."""
    port = port or free_port()
    address = f"http://127.0.0.1:{port}"
    with subprocess.Popen(
        [*command, "serve", "--port", str(port)], env=os.environ | environment, stdout=subprocess.DEVNULL
    ) as server:
        try:
            for _ in range(600):
                try:
                    urllib.request.urlopen(f"{address}/_stcore/health", timeout=5).close()
                    break
                except OSError:
                    assert server.poll() is None, "the server stopped"
                    time.sleep(0.1)
            yield address
        finally:
            server.kill()


class Runs:
    """Follows a page's runs by the messages between the browser and the server."""

    def __init__(self):
        self.asked = 0
        self.is_answered = True
        self._has_begun = False

    def follow(self, socket):
        socket.on("framesent", self._sent)
        socket.on("framereceived", self._received)

    def _sent(self, payload):
        if BackMsg.FromString(payload).HasField("rerun_script"):
            self.asked += 1
            self.is_answered = False
            self._has_begun = False

    def _received(self, payload):
        message = ForwardMsg.FromString(payload)
        if message.HasField("new_session"):
            self._has_begun = True
            self.is_answered = False
        elif message.HasField("script_finished") and self._has_begun:
            self.is_answered = message.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN


class Visitor:
    """Uses the dashboard by its labels, as a person would."""

    def __init__(self, browser, address):
        self.page = browser.new_page(viewport={"width": 1366, "height": 900})
        self.address = address
        self.outside = []
        self.actions = 0
        self.runs = Runs()
        self.page.on("websocket", self.runs.follow)
        self.page.set_default_timeout(1000 * PATIENCE_SECONDS)
        self.page.on(
            "request",
            lambda sent: sent.url.startswith((address, "blob:", "data:")) or self.outside.append(sent.url),
        )

    def until(self, condition):
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not condition():
            assert time.monotonic() < deadline, "the page did not come to rest"
            self.page.wait_for_timeout(20)

    def settle(self):
        """Until the server has answered all that the browser has asked, and the browser has drawn it."""
        idle = self.page.locator('[data-testid="stApp"][data-test-script-state="notRunning"]')

        def is_at_rest():
            if not self.runs.is_answered:
                return False
            asked = self.runs.asked
            try:
                self.page.evaluate(DRAWN)
            except Error:  # it has gone to another address
                return False
            return self.runs.is_answered and self.runs.asked == asked and idle.count()

        self.until(is_at_rest)

    def acted(self):
        self.actions += 1
        self.settle()

    def open(self, path=""):
        asked = self.runs.asked
        self.page.goto(f"{self.address}/{path}")
        self.until(lambda: self.runs.asked > asked)
        self.settle()

    def click(self, name, role="button"):
        self.page.get_by_role(role, name=name, exact=True).first.click()
        self.acted()

    def follow(self, name):
        self.click(name, "link")

    def view(self, name):
        self.page.get_by_test_id("stButtonGroup").get_by_text(name, exact=True).click()
        self.acted()

    def fill(self, label, text):
        box = self.page.get_by_label(label, exact=True)
        box.fill(str(text))
        box.press("Enter")
        self.acted()

    def choose(self, label, option):
        box = self.page.get_by_role("combobox", name=label).first
        box.click()
        box.fill(option)
        self.page.get_by_role("option", name=option).first.click()
        self.page.evaluate(LEAVE_THE_BOX)  # the choice may already have taken the box itself away
        self.acted()

    def upload(self, path):
        asked = self.runs.asked
        self.page.locator("input[type=file]").set_input_files(path)
        self.until(lambda: self.runs.asked > asked)
        self.acted()

    def drag(self, name, target):
        self.page.get_by_role("button", name=name, exact=True).drag_to(target)
        self.acted()

    def download(self, name):
        with self.page.expect_download() as started:
            self.page.get_by_role("button", name=name, exact=True).click()
        self.actions += 1
        return started.value.path().read_bytes()

    def sees(self, text):
        found = self.page.get_by_text(text).first
        expect(found).to_be_visible()
        self.settle()
        return found.text_content()


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        names = ("chromium", "chromium-browser", "google-chrome", playwright.chromium.executable_path)
        path = next(filter(None, map(shutil.which, names)), None)
        yield path and playwright.chromium.launch(
            executable_path=path, args=["--disable-background-networking"]
        )
