"""Tests of the exported page, in the Chromium that is on the PATH.

QGT=target/debug/qgt python scripts/test_page.py

The page's clock stands still unless a test moves it, so a slow machine gives the same results.
"""

# ruff: noqa: ANN001, ANN002, ANN003, ANN201

import io
import os
import re
import shutil
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

from playwright.sync_api import expect, sync_playwright
from pypdf import PdfReader

QGT = str(Path(os.environ["QGT"]).absolute())
EXAMPLES = Path(__file__).absolute().parent.parent / "docs/examples"
DESKTOP = {"viewport": {"width": 1280, "height": 720}}
PHONE = {"viewport": {"width": 375, "height": 667}, "has_touch": True, "is_mobile": True}
FIVE = ["Ada", "Bo", "Cy", "Dee", "Eli"]

# The least size in pixels, and the least contrast, of any text that is shown.
LEGIBILITY = """() => {
  const channels = colour => colour.match(/[\\d.]+/g).map(Number);
  const linear = value => (value <= 10 ? value / 3294 : (value / 269 + 0.052) ** 2.4);
  const light = ([r, g, b]) => 0.2126 * linear(r) + 0.7152 * linear(g) + 0.0722 * linear(b) + 0.05;
  const behind = node => {
    const colour = channels(getComputedStyle(node).backgroundColor);
    return colour[3] === 0 ? behind(node.parentElement) : colour;
  };
  const hasText = node => [...node.childNodes].some(child => child.nodeType === 3 && child.data.trim());
  const texts = [...document.querySelectorAll("body *")].filter(hasText).filter(n => n.checkVisibility());
  const contrast = node => {
    const [text, back] = [channels(getComputedStyle(node).color), behind(node)].map(light);
    return Math.max(text / back, back / text);
  };
  const size = node => parseFloat(getComputedStyle(node).fontSize);
  return [Math.min(...texts.map(size)), Math.min(...texts.map(contrast))];
}"""

# Whether each of these elements lies within the window, with nothing on top of its corners.
IN_VIEW = """nodes => nodes.length > 0 && nodes.every(node => {
  const { left, top, right, bottom } = node.getBoundingClientRect();
  const corners = [[left + 5, top + 5], [right - 5, bottom - 5]];
  return corners.every(([x, y]) => node.contains(document.elementFromPoint(x, y)));
})"""


def setUpModule():
    global browser, home
    chromium = shutil.which("chromium")
    if chromium is None:
        raise RuntimeError("these tests need chromium on the PATH")
    home = Path(unittest.enterModuleContext(tempfile.TemporaryDirectory()))
    playwright = unittest.enterModuleContext(sync_playwright())
    browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-gpu", "--disable-quic"])
    unittest.addModuleCleanup(browser.close)
    expect.set_options(timeout=30_000)
    export("five", FIVE, EXAMPLES / "k5.cert")
    export("names", [f"Sample-{item}" for item in range(38)], EXAMPLES / "k38.cert")
    wells = (f"P{i // 96 + 1},{'ABCDEFGH'[i // 12 % 8]}{i % 12 + 1},S{i + 1}" for i in range(300))
    export("plates", wells, heading="Plate,Well,Sample")


def export(name, rows, *source, heading="name"):
    (home / "items.csv").write_text("\n".join([heading, *rows, ""]))
    options = ["--items", "items.csv", "--threads", "1", "--format", "html", "--output", f"{name}.html"]
    subprocess.run([QGT, "export", *source, *options], cwd=home, check=True, capture_output=True)


class PageTest(unittest.TestCase):
    def open(self, name="five", address="", device=DESKTOP):
        """Opens a page in a browser that has kept nothing."""
        self.context = self.enterContext(browser.new_context(**device))
        self.context.clock.install(time=0)
        self.context.clock.pause_at(3600)
        errors = []
        self.context.on("weberror", lambda error: errors.append(error.error))
        self.addCleanup(self.assertEqual, errors, [])
        self.page = self.context.new_page()
        self.visit(name, address)

    def visit(self, name="five", address=""):
        self.page.goto("about:blank")
        self.page.goto((home / f"{name}.html").as_uri() + address)

    def wait(self):
        self.context.clock.run_for(1000)

    def press(self, keys):
        for key in keys:
            self.page.keyboard.press(key)
            self.wait()

    def click(self, label):
        self.page.get_by_role("button", name=label).last.dispatch_event("click")
        self.wait()

    def centre(self, selector):
        box = self.page.locator(selector).bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def address(self):
        return self.page.evaluate("location.hash")

    def assert_says(self, selector, text):
        expect(self.page.locator(selector)).to_contain_text(text, use_inner_text=True)

    def assert_answers(self, answers):
        expect(self.page.locator("#bench")).to_be_visible()
        expect(self.page.locator("#history td:nth-child(3)")).to_have_text(list(answers))

    def assert_refused(self, text):
        self.assert_says("#notices", text)
        self.assertFalse(self.page.locator("#bench").is_visible())


class RepeatedInput(PageTest):
    def test_a_double_click_is_one_answer_however_slow(self):
        self.open()
        self.page.mouse.click(*self.centre("#answer1"))
        self.wait()
        self.page.mouse.down(click_count=2)
        self.page.mouse.up(click_count=2)
        self.assert_answers("1")
        self.wait()
        self.page.mouse.dblclick(*self.centre("#answer0"))
        self.assert_answers("10")

    def test_a_burst_of_taps_is_one_answer_and_presses_nothing_else(self):
        self.open(device=PHONE)
        for answers in ["1", "11", "111"]:
            place = self.centre("#answer1")
            for _ in range(2 if answers == "111" else 4):
                self.page.touchscreen.tap(*place)
                self.context.clock.run_for(300)
            self.wait()
            self.assert_answers(answers)
            # The browser counts taps by its own clock.
            time.sleep(0.6)
        self.assert_says("#heading", "unconfirmed")

    def test_a_held_key_is_one_answer(self):
        self.open()
        self.page.focus("#answer1")
        for key, answers in [("Enter", "1"), ("0", "10"), ("u", "1")]:
            for _ in range(3):
                self.page.keyboard.down(key)
                self.wait()
            self.page.keyboard.up(key)
            self.wait()
            self.assert_answers(answers)

    def test_space_scrolls_after_a_click(self):
        self.open("plates")
        self.page.mouse.click(*self.centre("#answer1"))
        self.wait()
        self.press(["Space"])
        expect(self.page.locator("#title")).not_to_be_in_viewport()
        self.assert_answers("1")
        self.assert_says("#last", "Test 1 counted 1")

    def test_a_count_that_cannot_be_gets_advice(self):
        self.open()
        self.press("10")
        for key in "23":
            self.press(key)
            self.assert_says("#dialog", "--defectives any")
            self.press(["1", "Escape"])
        self.press(["Control+1", "Alt+0"])
        self.assert_answers("10")

    def test_starting_again_asks_first_and_has_a_way_back(self):
        self.open()
        self.press("10")
        self.page.focus("#restart")
        self.press(["Enter"])
        self.assert_says("#dialog", "2 answers")
        self.press(["Enter"])
        self.assert_answers("10")
        self.click("Start again")
        self.click("Start again")
        self.assert_answers("")
        self.page.go_back()
        self.assert_answers("10")


class Confirming(PageTest):
    def test_the_pair_and_then_the_rest_are_offered(self):
        self.open()
        self.press("101")
        self.assert_says("#pool", "Bo and Eli")
        self.assert_says("#verdict", "assumes that exactly two items are defective")
        self.click("Confirm with 2 more tests")
        self.assert_says("#pool", "Bo, Eli")
        self.press("2")
        self.assert_says("#pool", "Ada, Cy, Dee")
        self.press("0")
        self.visit(address=self.address())
        self.assert_says("#heading", "The defective pair, confirmed")
        self.press("u3")
        self.assert_says("#verdict", "Do not report this pair")
        self.assert_says("#verdict", "Test all the items in one pool")
        self.assertFalse(self.page.locator("#pool").is_visible())

    def test_no_wrong_set_is_confirmed(self):
        """Every set of defectives among 5 items with true answers, and every pair with one wrong answer."""
        self.open()
        confirmed = self.page.evaluate("""() => {
          const found = [];
          for (let set = 0; set < 32; set++) {
            const items = [0, 1, 2, 3, 4].filter(item => set >> item & 1);
            const follow = (trail, mayErr) => {
              const { kind, pair, pool, next } = trail.at(-1);
              if (kind === "confirmed") found.push([items, pair]);
              const count = pool && items.filter(item => holds(pool, item)).length;
              const truth = pool ? String(Math.min(2, count)) : CONFIRM;
              for (const move of next.keys()) {
                if (move === truth || mayErr) follow(extended(trail, move), mayErr && move === truth);
              }
            };
            follow([firstStage], items.length === 2);
          }
          return found;
        }""")
        self.assertEqual(len({tuple(items) for items, pair in confirmed if items == pair}), 10)
        self.assertEqual([(items, pair) for items, pair in confirmed if items != pair], [])

    def test_two_items_have_no_rest(self):
        export("two", ["Ada", "Bo"])
        self.open("two")
        self.press("c2")
        self.assert_says("#heading", "The defective pair, confirmed")


class Resuming(PageTest):
    def test_the_file_offers_to_go_on_and_back_steps_through_the_tests(self):
        self.open()
        self.press("10")
        self.visit()
        self.press("2")
        self.assert_refused("answers 1, 0 ")
        self.click("Go on")
        self.assert_answers("10")
        for answers in ["1", ""]:
            self.page.go_back()
            self.assert_answers(answers)
            self.assert_says("#notices", "This is an earlier test")
        self.page.go_forward()
        self.assert_answers("1")

    def test_a_bookmark_and_a_reload_resume_and_undo_leaves_the_history_in_order(self):
        self.open()
        self.press("101")
        self.open(address=self.address())
        self.page.reload()
        self.assert_answers("101")
        self.assertFalse(self.page.locator("#notices").is_visible())
        self.press("u")
        self.page.wait_for_url(re.compile("#1,0&"))
        self.page.go_back()
        self.assert_answers("1")

    def test_the_page_works_without_storage(self):
        self.open()
        self.page.add_init_script("Object.defineProperty(window, 'localStorage', { get() { throw 1; } })")
        self.visit()
        self.press("10")
        self.page.reload()
        self.assert_answers("10")

    def test_answers_for_another_list_or_other_pools_are_refused(self):
        export("changing", FIVE, EXAMPLES / "k5.cert")
        self.open("changing")
        self.press("10")
        bookmark = self.address()
        export("changing", FIVE, EXAMPLES / "k38.cert", "--state", "K5")
        self.visit("changing", bookmark.replace("#1,0", "#1,1"))
        self.assert_refused("belong to other pools")
        for changed in [FIVE[::-1], [*FIVE[:4], "Fay"]]:
            export("changing", changed, EXAMPLES / "k5.cert")
            self.visit("changing", bookmark)
            self.assert_refused("belong to another list")
        self.visit("changing")
        self.assert_answers("")

    def test_bare_answers_open_with_a_warning_until_they_are_vouched_for(self):
        self.open(address="#1%2C1%2C1")
        self.assert_answers("111")
        self.press("u")
        self.page.wait_for_url(re.compile("#1,1$"))
        self.assert_says("#notices", "did not say which list")
        self.click("These are my pools")
        self.assertFalse(self.page.locator("#notices").is_visible())
        self.assertIn("#1,1&list=", self.address())

    def test_a_damaged_address_gets_a_message(self):
        self.open()
        self.press("1")
        for address, cause in [
            (self.address()[:-3], "cut off"),
            ("#1,x,2", "Answer 2 is “x”"),
            ("#1,1,3,2", "Answer 3 is “3”"),
            ("#1,,1", "Answer 2 is “”"),
            ("#10", "Answer 1 is “10”"),
            ("#1,%", "Answer 2 is “%”"),
            ("#1,0,2", "Answer 3 is 2, which that test cannot give"),
            ("#1,0,1,2", "Answer 4 comes after the last test"),
        ]:
            self.page.evaluate("address => location.hash = address", address)
            self.assert_refused(cause)
        self.click("Start at test 1")
        self.assert_answers("")


class Layout(PageTest):
    def test_pool_buttons_and_last_answer_are_in_view_and_legible(self):
        for device in [DESKTOP, PHONE]:
            self.open("plates", device=device)
            self.assertIn("300 items, S1 to S300, on 4 plates", self.page.title())
            self.press("1")
            together = self.page.locator("#heading, #wells p, #key, #last, #answers button")
            self.assertTrue(together.evaluate_all(IN_VIEW))
            width = self.page.evaluate("document.documentElement.scrollWidth")
            self.assertEqual(width, device["viewport"]["width"])
            self.assert_says("#key", "in the pool")
            touched = sorted(set(re.findall(r"\((P\d):", self.page.inner_text("#pool"))))
            self.assertLess(len(touched), 4)
            self.assertEqual(re.findall(r"P\d", self.page.inner_text("#wells")), touched)
            self.assertEqual(self.page.locator(".plate h3").all_inner_texts(), touched)
            self.assert_legible()
            while self.page.locator("#asking").is_visible():
                self.press(self.page.locator("#answers button:enabled b").first.inner_text())
            self.assertTrue(self.page.locator("#pool, #verdict, #confirm").evaluate_all(IN_VIEW))
            self.assert_legible()

    def assert_legible(self):
        self.page.evaluate("document.querySelector('details').open = true")
        size, contrast = self.page.evaluate(LEGIBILITY)
        self.assertGreaterEqual(size, 12)
        self.assertGreaterEqual(contrast, 4.5)


class Paper(PageTest):
    def sheets(self, **options):
        pdf = self.page.pdf(print_background=False, **options)
        return [sheet.extract_text() for sheet in PdfReader(io.BytesIO(pdf)).pages]

    def test_the_record_is_whole_on_the_screen_on_paper_and_in_its_file(self):
        self.open("names")
        pool = self.page.inner_text("#pool")
        self.assertGreater(pool.count(","), 13)
        self.press("1")
        self.assert_says("#history", pool)
        printed = "".join(self.sheets(format="A4")).partition("Record")[2]
        self.assertEqual(re.findall(r"Sample-\d+", printed), pool.split(", "))
        with self.page.expect_download() as download:
            self.click("Save")
        self.assertIn(f"{pool}\n  Count: 1\n", download.value.path().read_text())

    def test_the_worksheet_has_blanks_whole_plates_and_no_buttons(self):
        self.open("plates")
        self.press("1")
        plates = self.page.locator(".plate").count()
        # So short a sheet that the plates cannot all be on one.
        sheets = self.sheets(width="210mm", height="150mm")
        for word in ["Date", "Operator", "Result", "Test 2 of"]:
            self.assertIn(word, sheets[0])
        for word in ["Undo", "Start again", "Print", "Other count"]:
            self.assertNotIn(word, "".join(sheets))
        rows = ["".join(re.findall(r"^[A-H]$", sheet, re.MULTILINE)) for sheet in sheets]
        self.assertEqual("".join(rows), "ABCDEFGH" * plates)
        self.assertEqual([len(letters) % 8 for letters in rows], [0] * len(sheets))

        # The share of a well's width that its border covers, which is printed even without backgrounds.
        self.page.emulate_media(media="print")
        inked = "well => 2 * parseFloat(getComputedStyle(well).borderLeftWidth) / well.offsetWidth"
        self.assertGreater(self.page.locator("#plates .pooled").first.evaluate(inked), 0.85)
        self.assertLess(self.page.locator("#plates .open").first.evaluate(inked), 0.15)
        self.assertFalse(self.page.locator("#items").is_visible())


if __name__ == "__main__":
    unittest.main()
