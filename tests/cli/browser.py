"""Opens reports in headless Chromium, and works them with the mouse."""
import os
import shutil

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.action_chains import ActionChains
from selenium.webdriver.common.by import By
from selenium.webdriver.support.select import Select

FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
         "--disable-background-networking", "--disable-component-update", "--disable-dev-shm-usage"]


def program(name):
    path = shutil.which(name)
    if not path:
        raise RuntimeError(f"{name} is not on PATH; install chromium and chromium-driver")
    return path


class Browser:
    def __init__(self):
        options = webdriver.ChromeOptions()
        options.binary_location = program("chromium")
        is_root = hasattr(os, "geteuid") and os.geteuid() == 0
        for flag in FLAGS + ["--no-sandbox"] * is_root:
            options.add_argument(flag)
        options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
        self.driver = webdriver.Chrome(service=Service(program("chromedriver")), options=options)

    def open(self, path, width=1440):
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": width, "height": 2000, "deviceScaleFactor": 1, "mobile": False})
        self.driver.get(path.as_uri())

    def console(self):
        return self.driver.get_log("browser")

    def find(self, selector):
        return self.driver.find_element(By.CSS_SELECTOR, selector)

    def each(self, selector, expression="element.textContent"):
        return self.driver.execute_script(
            f"return [...document.querySelectorAll(arguments[0])].map(element => {expression})",
            selector)

    def text(self, selector):
        return "\n".join(self.each(selector))

    def count(self, selector):
        return len(self.each(selector))

    def click(self, selector):
        self.find(selector).click()

    def click_at(self, selector, right=0, down=0):
        """Clicks whatever lies so far from the middle of an element."""
        mouse = ActionChains(self.driver, duration=0)
        mouse.move_to_element_with_offset(self.find(selector), right, down).click().perform()

    def drag(self, selector, start, end):
        """Drags between two heights, measured down from the middle of an element."""
        mouse = ActionChains(self.driver, duration=0)
        mouse.move_to_element_with_offset(self.find(selector), 0, start).click_and_hold()
        mouse.move_by_offset(0, end - start).release().perform()

    def select(self, selector, value):
        Select(self.find(selector)).select_by_value(value)
