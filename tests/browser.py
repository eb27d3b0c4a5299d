"""A real server and a real browser."""

import os
import shutil
import socket
import subprocess
import time
import urllib.request
from contextlib import contextmanager

from playwright.sync_api import expect, sync_playwright

expect.set_options(timeout=90_000)  # the first simulation on a new machine waits for the compiler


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


class Visitor:
    """Uses the dashboard by its labels, as a person would."""

    def __init__(self, browser, address):
        self.page = browser.new_page(viewport={"width": 1366, "height": 900})
        self.address = address
        self.outside = []
        self.actions = 0
        self.page.set_default_timeout(90_000)
        self.page.on(
            "request",
            lambda sent: sent.url.startswith((address, "blob:", "data:")) or self.outside.append(sent.url),
        )

    def settle(self):
        idle = self.page.locator('[data-testid="stApp"][data-test-script-state="notRunning"]')
        for _ in range(2):  # a click may start one run, and that run another
            self.page.wait_for_timeout(250)
            idle.wait_for()

    def acted(self):
        self.actions += 1
        self.settle()

    def open(self, path=""):
        self.page.goto(f"{self.address}/{path}")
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
        box.blur()
        self.acted()

    def upload(self, path):
        self.page.locator("input[type=file]").set_input_files(path)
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
