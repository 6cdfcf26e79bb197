// Plays the arena in headless Chromium.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { after, afterEach, test } from "node:test";
import type { Page } from "playwright-core";
import { launchChromium, shoot } from "./chromium.js";

const backend = spawn("../run", ["arena", "--http-port", "0", "--seconds", "25"], {
  stdio: ["ignore", "pipe", "inherit"],
});
const lines = createInterface(backend.stdout)[Symbol.asyncIterator]();
const greeting: string = (await lines.next()).value;
const consoleUrl: string = (await lines.next()).value.replace("Its console is at ", "");
const browser = await launchChromium();
after(async () => {
  await browser.close();
  backend.kill("SIGKILL");
});
// Pages that go on drawing would slow the next test.
afterEach(() => Promise.all(browser.contexts().map((context) => context.close())));
const errors: Error[] = [];

async function open(button: string, prepare?: (page: Page) => Promise<void>): Promise<Page> {
  const page = await browser.newPage({ viewport: { width: 1240, height: 750 } });
  page.setDefaultTimeout(45_000);
  page.on("pageerror", (error) => errors.push(error));
  await page.goto(greeting.replace("Play at ", ""));
  await prepare?.(page);
  await shoot(page, "menu");
  await page.getByRole("button", { name: button }).click();
  return page;
}

const playing = (page: Page) => page.locator("body[data-screen=playing] #scores li").first().waitFor();
const ownScore = async (page: Page) => Number(await page.locator("#scores .you .points").textContent());

/** Drags the pointer to the nearest gem until the runner has picked something up. */
async function scoreSomething(page: Page): Promise<number> {
  // Nobody runs here, so the press is no zap.
  const corner = await page.locator("canvas").boundingBox();
  assert.ok(corner);
  await page.mouse.move(corner.x + 10, corner.y + 10);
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

test("a second person drops in for a bot, and they pause, survive a reload and see the same result", async () => {
  const one = await open("Drop in");
  const overview = await browser.newPage();
  await overview.goto(consoleUrl);
  await overview.locator("#lobby tr", { hasText: "someone-arena-unequalized" }).waitFor();
  await overview.locator("#matches a").click();
  await overview.locator(".panel", { hasText: /Why they were paired.*Player \d+.*someone-arena.*1500/ }).waitFor();
  await shoot(overview, "console-pairing");
  await overview.close();
  const bots = one.locator("#scores li", { hasText: "Bot" });
  await bots.nth(2).waitFor();
  const two = await open("Drop in");
  await Promise.all([playing(two), one.locator("#scores li", { hasText: "Player" }).waitFor()]);
  assert.deepEqual([await one.locator("#scores li").count(), await bots.count()], [4, 2]);
  await one.locator("#ping", { hasText: /\d+ ms/ }).waitFor();
  const score = await scoreSomething(two);

  await one.keyboard.press("p");
  await two.locator("#scores .saying", { hasText: "away" }).waitFor();
  await shoot(two, "paused");
  await one.getByRole("button", { name: "Resume" }).click();
  await playing(two);

  const sawAbsence = one.locator("#scores li:not(.you) .saying", { hasText: "away" }).waitFor();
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

  await one.setViewportSize({ width: 1240, height: 1000 });
  await one.goto(consoleUrl);
  await one.locator("#finished a").click();
  await one.locator("#verdict", { hasText: "CONFIRMED" }).waitFor();
  await one.locator(".panel", { hasText: /Why they were paired.*someone-arena/ }).waitFor();
  await one.locator("#players .winner").first().waitFor();
  assert.equal(await one.locator("#lanes svg").count(), 5, "the bot that gave way has its lane too");
  await one.locator("#events", { hasText: "joined on team 0" }).waitFor();
  await one
    .locator("#events tr", { hasText: /Grab.*score \+\d, figure gems \+1, Arena.gems/ })
    .first()
    .waitFor();
  await shoot(one, "console-arena");
  const name =
    (await two.locator("#ranking li", { hasText: "Player" }).evaluate((row) => row.firstChild?.textContent)) ?? "";
  await one.getByLabel("Match id").fill(name);
  await one.getByRole("button", { name: "Find" }).click();
  await one.locator("#played tr", { hasText: name }).waitFor();
  await shoot(one, "console-user");
  assert.deepEqual(errors, []);
});

test("one person plays at once against bots, and another can watch", async () => {
  const player = await open("Start a new match", (page) => page.locator("#equalising").uncheck());
  await playing(player);
  assert.equal(await player.locator("#equalised").textContent(), "off in this match");
  const matchId = (await player.locator("#match-id").textContent()) ?? "";
  const spectator = await open("Watch", (page) => page.getByLabel("A match's id").fill(matchId));
  await playing(spectator);
  await spectator
    .locator("#scores .points", { hasText: /^[1-9]/ })
    .first()
    .waitFor();
  await spectator.reload();
  await playing(spectator);
  assert.equal(await spectator.locator("#scores .you").count(), 0);
  assert.deepEqual(errors, []);
});

async function playAt200Ms(): Promise<Page> {
  const page = await open("Start a new match", (menu) => menu.locator("#latency").fill("200"));
  await playing(page);
  await page.locator("#ping", { hasText: /^2\d\d ms/ }).waitFor();
  await page.locator("#scores li").nth(3).waitFor();
  return page;
}

const ownX = async (page: Page) => Number.parseFloat((await page.locator("canvas").getAttribute("data-self")) ?? "");

/** Runs towards the far wall for a second, and stands for another. Returns how far it had come in each frame. */
async function dash(page: Page): Promise<number[]> {
  const start = await ownX(page);
  const [key, sign] = start < 480 ? (["d", 1] as const) : (["a", -1] as const);
  const film = await page.evaluateHandle(() => {
    const frames: number[] = [];
    const record = () => {
      frames.push(Number.parseFloat(document.querySelector("canvas")?.dataset.self ?? ""));
      requestAnimationFrame(record);
    };
    addEventListener("keydown", () => requestAnimationFrame(record), { once: true });
    return frames;
  });
  await page.keyboard.press(key, { delay: 1000 });
  await page.waitForTimeout(1000);
  return (await film.jsonValue()).map((x) => sign * (x - start));
}

test("at 200 ms the own runner answers within a frame, and never snaps back", async () => {
  const page = await playAt200Ms();
  assert.equal(await page.locator("#equalised").textContent(), "on in this match");
  const frames = await dash(page);
  assert.ok(frames[0] > 0, "it has moved in the first frame after the key");
  assert.ok(
    frames.every((gone, frame) => frame === 0 || gone >= frames[frame - 1]),
    `no frame takes it back: ${frames}`,
  );
  assert.ok(frames[frames.length - 1] > 150);

  const predicted = await ownX(page);
  await page.locator("#prediction").uncheck();
  await page.waitForTimeout(200);
  assert.equal(await ownX(page), predicted, "the server has it in the same place");
  const unpredicted = await dash(page);
  assert.ok(unpredicted[0] === 0 && unpredicted[unpredicted.length - 1] > 150, "without prediction it starts late");
  assert.deepEqual(errors, []);
});

/** Presses on another runner, exactly where it is drawn, until there is one more verdict. Returns whether it hit. */
async function zap(page: Page): Promise<boolean> {
  const before = (await page.locator("#zaps").textContent()) ?? "";
  await page.waitForFunction((tally) => {
    const canvas = document.querySelector("canvas");
    if (!canvas || document.querySelector("#zaps")?.textContent !== tally) {
      return true;
    }
    const box = canvas.getBoundingClientRect();
    const [x, y] = (canvas.dataset.other ?? "").split(",").map((at) => (Number(at) * box.width) / 960);
    canvas.dispatchEvent(new PointerEvent("pointerdown", { clientX: box.x + x, clientY: box.y + y }));
    return false;
  }, before);
  const hits = (tally: string | null) => Number.parseInt(tally || "0", 10);
  return hits(await page.locator("#zaps").textContent()) > hits(before);
}

test("at 200 ms a zap on a running bot hits with rewind, and can miss without", async () => {
  const page = await playAt200Ms();
  for (let shot = 0; shot < 4; shot++) {
    assert.ok(await zap(page));
  }
  await page.keyboard.down((await ownX(page)) < 480 ? "d" : "a");
  await zap(page);
  await shoot(page, "zap");
  await page.locator("#rewind").uncheck();
  for (let shot = 0; await zap(page); shot++) {
    assert.ok(shot < 8, "the bot has moved on by the time of some zap");
  }
  await shoot(page, "missed");
  assert.deepEqual(errors, []);
});

test("without interpolation the others jump from state to state", async () => {
  const page = await playAt200Ms();
  const betweenPixels = () => document.querySelector("canvas")?.dataset.other?.includes(".");
  await page.waitForFunction(betweenPixels);
  await page.locator("#interpolation").uncheck();
  for (let look = 0; look < 5; look++) {
    await page.evaluate(() => new Promise(requestAnimationFrame));
    assert.ok(!(await page.evaluate(betweenPixels)));
  }
});
