"""`shopbound app` in a process of its own, and a planner who uses it in a browser."""

import http.client
import json
import os
import signal
import subprocess
import sys
from urllib.parse import quote, urlsplit

from selenium.common.exceptions import StaleElementReferenceException
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

PATIENCE = 180  # seconds; a first solve compiles, perhaps beside other tests


class Served:
    def __init__(self, temporary_folder):
        self.process = subprocess.Popen(
            [sys.executable, "-m", "shopbound", "app", "--no-browser"],
            env=os.environ | {"TMPDIR": str(temporary_folder)},
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )
        self.address = self.process.stdout.readline().strip()
        self.url = urlsplit(self.address)

    def ask(self, path, body=None, **headers):
        """The response, with its `content`. A path that begins with a slash is sent without the token."""
        connection = http.client.HTTPConnection(self.url.hostname, self.url.port, timeout=PATIENCE)
        whole = path if path.startswith("/") else self.url.path + path
        connection.request("GET" if body is None else "POST", whole, body, headers)
        response = connection.getresponse()
        response.content = response.read()
        connection.close()
        return response

    def do(self, action, **values):
        return json.loads(self.ask(f"do/{action}", json.dumps(values)).content)

    def upload(self, name, content, **headers):
        return json.loads(self.ask(f"files?name={quote(name)}", content, **headers).content)

    def end(self, how=signal.SIGINT):
        """What it wrote on standard error."""
        self.process.send_signal(how)
        return self.process.communicate(timeout=PATIENCE)[1]


class Planner:
    def __init__(self, browser, downloads):
        self.browser, self.downloads = browser, downloads

    def wait(self, condition):
        waiting = WebDriverWait(self.browser, PATIENCE, 0.05, [StaleElementReferenceException])
        return waiting.until(lambda _: condition())

    def all(self, selector):
        return self.browser.find_elements(By.CSS_SELECTOR, selector)

    def find(self, selector):
        return self.wait(lambda: self.all(selector))[0]

    def text(self, selector):
        return self.wait(lambda: self.find(selector).text)

    def settle(self):
        self.wait(lambda: not self.find("#working").get_attribute("textContent"))

    def click(self, selector):
        element = self.find(selector)
        self.browser.execute_script("arguments[0].scrollIntoView({block: 'center'})", element)
        element.click()
        self.settle()

    def drop(self, *paths):
        self.find("#upload").send_keys("\n".join(map(str, paths)))
        self.wait(lambda: paths[-1].name in self.find("body").text)
        self.settle()

    def count_answers(self):
        return sum(int(it.get_attribute("data-count")) for it in self.all("#answer"))

    def solve(self):
        """The verdict."""
        before = self.count_answers()
        self.click("#start")
        self.wait(lambda: self.count_answers() > before)
        return self.text("#verdict")

    def download(self, selector, suffix):
        """Into the test's folder, in place of any earlier file of that name."""
        self.click(selector)
        (file,) = self.wait(lambda: [it for it in self.downloads.glob(f"*{suffix}") if it.stat().st_size])
        return file.replace(self.downloads.parent / file.name)
