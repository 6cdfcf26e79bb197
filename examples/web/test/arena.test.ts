// Plays the arena in headless Chromium. With SCREENSHOTS set to a folder, it leaves pictures there.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { after, test } from "node:test";
import { chromium, type Page } from "playwright-core";

const backend = spawn("../run", ["arena", "--http-port", "0", "--seconds", "25"], {
  stdio: ["ignore", "pipe", "inherit"],
});
const [greeting] = await once(createInterface(backend.stdout), "line");
const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? execFileSync("sh", ["-c", "command -v chromium"]).toString().trim(),
  args: ["--disable-background-networking", "--disable-component-update", "--disable-gpu"],
});
after(async () => {
  await browser.close();
  backend.kill("SIGKILL");
});
const errors: Error[] = [];

async function open(button: string): Promise<Page> {
  const page = await browser.newPage({ viewport: { width: 1240, height: 720 } });
  page.setDefaultTimeout(90_000);
  page.on("pageerror", (error) => errors.push(error));
  await page.goto(greeting.replace("Play at ", ""));
  await shoot(page, "menu");
  await page.getByRole("button", { name: button }).click();
  return page;
}

async function shoot(page: Page, name: string): Promise<void> {
  if (process.env.SCREENSHOTS) {
    await page.screenshot({ path: `${process.env.SCREENSHOTS}/${name}.png` });
  }
}

const playing = (page: Page) => page.locator("body[data-screen=playing] #scores li").first().waitFor();
const ownScore = async (page: Page) => Number(await page.locator("#scores .you .points").textContent());

/** Drags the pointer to the nearest gem until the runner has picked something up. */
async function scoreSomething(page: Page): Promise<number> {
  await page.mouse.move(400, 300);
  await page.mouse.down();
  while ((await ownScore(page)) === 0) {
    assert.equal(await page.locator("body").getAttribute("data-screen"), "playing");
    const gem = await page.evaluate(() => document.querySelector("canvas")?.dataset.nearestGem ?? "");
    const box = await page.locator("canvas").boundingBox();
    const [x, y] = gem.split(",").map(Number);
    assert.ok(box);
    await page.mouse.move(box.x + (x * box.width) / 960, box.y + (y * box.height) / 600);
  }
  await page.mouse.up();
  return ownScore(page);
}

test("two people are paired, pause, survive a reload and see the same result", async () => {
  const one = await open("Play with someone");
  const two = await open("Play with someone");
  await Promise.all([playing(one), playing(two)]);
  assert.equal(await one.locator("#scores li").count(), 4);
  await one.locator("#ping", { hasText: /\d+ ms/ }).waitFor();
  const score = await scoreSomething(two);

  await one.keyboard.press("p");
  await two.locator("#notice", { hasText: /has paused.*\d+ s/ }).waitFor();
  await shoot(two, "paused");
  await one.getByRole("button", { name: "Resume" }).click();
  await playing(two);

  const sawAbsence = one.locator("#notice", { hasText: "lost the connection" }).waitFor();
  await two.route("**/main.js", (route) => sawAbsence.then(() => route.continue()));
  await two.reload();
  await Promise.all([playing(one), playing(two)]);
  assert.ok((await ownScore(two)) >= score, "the reloaded page kept its seat and score");
  await two.keyboard.press("2");
  await one.locator("#scores .saying", { hasText: "Mine!" }).first().waitFor();
  await shoot(two, "playing");

  const results = await Promise.all(
    [one, two].map(async (page) => {
      await page.locator("body[data-screen=over] #proof", { hasText: "matches the hash" }).waitFor();
      return page.locator("#ranking .points").allTextContents();
    }),
  );
  await shoot(two, "result");
  assert.equal(results[0].length, 4);
  assert.deepEqual(results[0], results[1]);
  assert.deepEqual(errors, []);
});

test("one person plays at once against bots, and another can watch", async () => {
  await playing(await open("Play against bots"));
  const spectator = await open("Watch");
  await playing(spectator);
  await spectator
    .locator("#scores .points", { hasText: /^[1-9]/ })
    .first()
    .waitFor();
  assert.equal(await spectator.locator("#scores .you").count(), 0);
  assert.deepEqual(errors, []);
});
