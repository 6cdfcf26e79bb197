// The arena on a small screen, after a match, and through the loss of its server.
import assert from "node:assert/strict";
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { createInterface } from "node:readline";
import { after, afterEach, test } from "node:test";
import type { Page } from "playwright-core";
import { launchChromium, shoot } from "./chromium.js";

async function freePort(): Promise<string> {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address() as { port: number };
  await once(probe.close(), "close");
  return String(port);
}

const data = mkdtempSync(`${tmpdir()}/arena-`);
const [httpPort, port] = [await freePort(), await freePort()];
const browser = await launchChromium();
const errors: Error[] = [];
let backend: ChildProcess | undefined;
let consoleUrl = "";

async function stop(signal: NodeJS.Signals): Promise<void> {
  const stopping = backend;
  backend = undefined;
  await (stopping?.kill(signal) && once(stopping, "exit"));
}

async function start(seconds: number): Promise<void> {
  await stop("SIGKILL");
  const flags = ["--http-port", httpPort, "--port", port, "--data", data, "--seconds", String(seconds)];
  const started = spawn("../run", ["arena", ...flags], { stdio: ["ignore", "pipe", "inherit"] });
  backend = started;
  const lines = createInterface(started.stdout)[Symbol.asyncIterator]();
  await lines.next();
  consoleUrl = (await lines.next()).value.replace("Its console is at ", "");
}

afterEach(async () => {
  await Promise.all(browser.contexts().map((context) => context.close()));
  assert.deepEqual(errors, []);
});
after(async () => {
  await Promise.all([browser.close(), stop("SIGKILL")]);
  rmSync(data, { recursive: true });
});

async function open(width = 390, height = 700): Promise<Page> {
  const page = await browser.newPage({ viewport: { width, height } });
  page.setDefaultTimeout(45_000);
  page.on("pageerror", (error) => errors.push(error));
  await page.goto(`http://127.0.0.1:${httpPort}/`);
  return page;
}

const press = (page: Page, name: string) => page.getByRole("button", { name, exact: true }).click();
const playing = (page: Page, runners = 4) =>
  page
    .locator("body[data-screen=playing] #scores li")
    .nth(runners - 1)
    .waitFor();
const colours = (page: Page) =>
  page
    .locator("#scores li")
    .evaluateAll((rows) => rows.map((row) => `${row.firstChild?.textContent} ${row.getAttribute("style")}`).sort());

/** Nothing is cut off by the stage, and nothing is wider than the screen. */
async function assertWhole(page: Page): Promise<void> {
  const cutOff = await page.evaluate(() => {
    const stage = document.querySelector(".stage")?.getBoundingClientRect() as DOMRect;
    return [...document.querySelectorAll(".overlay *")]
      .filter((part) => part.checkVisibility() && !part.matches(".spinner"))
      .filter((part) => {
        const box = part.getBoundingClientRect();
        return box.top < stage.top || box.bottom > stage.bottom || box.left < stage.left || box.right > stage.right;
      })
      .map((part) => part.outerHTML);
  });
  assert.deepEqual(cutOff, []);
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
}

test("on a phone: the menu, a leaver in the result, the match's id, its replay, and the next match", async () => {
  await start(12);
  const [page, leaver] = [await open(), await open(844, 390)];
  await press(page, "Watch");
  await page.getByText("Ask a player").waitFor();
  await page.getByLabel("A match's id").fill("none");
  await page.keyboard.press("Enter");
  await page.getByText(/^No match with that id/).waitFor();
  await assertWhole(page);
  await shoot(page, "phone-menu");
  await press(page, "Drop in");
  await playing(page);
  await press(leaver, "Drop in");
  await Promise.all([playing(leaver), page.locator("#scores li", { hasText: "Player" }).waitFor()]);
  for (const each of [page, leaver]) {
    const box = await each.getByRole("button", { name: "Give up" }).boundingBox();
    assert.ok(box && box.y + box.height <= (each.viewportSize()?.height ?? 0), "it needs no scrolling");
  }
  await press(leaver, "Give up");
  await leaver.getByText("You are out").waitFor();
  await page.locator("#scores li", { hasText: "Player" }).waitFor({ state: "detached" });
  await playing(page);
  const before = await colours(page);
  await page.reload();
  await playing(page);
  assert.deepEqual(await colours(page), before);
  await shoot(page, "phone-playing");
  const matchId = await page.locator("#match-id").textContent();

  await page.locator("body[data-screen=over]").waitFor();
  assert.match((await page.locator("#ranking li").last().textContent()) ?? "", /^Player \d+out: gave up/);
  await assertWhole(page);
  await shoot(page, "phone-result");
  await leaver.getByRole("button", { name: "Watch the replay" }).waitFor();
  await page.reload();
  await page.locator("#result-id", { hasText: matchId ?? "none" }).waitFor();

  await press(page, "Watch the replay");
  await playing(page);
  await page.getByLabel("Speed").selectOption("0");
  await page.getByLabel("Time").fill("335");
  await page.locator("#clock", { hasText: "0:02" }).waitFor();
  await shoot(page, "phone-replay");
  await press(page, "Back to the result");
  await press(page, "Play again");
  await press(page, "Start a new match");
  await playing(page);
  assert.notEqual(await page.locator("#match-id").textContent(), matchId);
  const paints = await page.evaluate(async () => {
    let count = 0;
    CanvasRenderingContext2D.prototype.clearRect = () => void count++;
    for (let frame = 0; frame < 20; frame++) {
      await new Promise(requestAnimationFrame);
    }
    return count;
  });
  assert.ok(paints >= 19 && paints <= 21, `only the new match draws, not ${paints} times in 20 frames`);
});

test("a result for eight fits any screen", async () => {
  await start(25);
  const pages: Page[] = [];
  for (let seat = 0; seat < 8; seat++) {
    pages.push(await open(320, 240));
    // Eight pages that draw would starve the server of this machine's processors.
    await pages[seat].evaluate(() => Object.assign(window, { requestAnimationFrame: () => 0 }));
    await press(pages[seat], "Drop in");
    await playing(pages[seat], 1);
  }
  await pages[0].locator("#ranking li").nth(7).waitFor();
  for (const [width, height] of [
    [320, 568],
    [844, 390],
    [1024, 768],
  ]) {
    await pages[0].setViewportSize({ width, height });
    await assertWhole(pages[0]);
    await shoot(pages[0], `eight-${width}`);
  }
});

for (const signal of ["SIGTERM", "SIGKILL"] as const) {
  test(`after ${signal} the page says what has happened, and with a restart the match goes on`, async () => {
    await start(60);
    const [page, idle] = [await open(1240, 750), await open()];
    await press(page, "Start a new match");
    await playing(page);
    const before = await colours(page);
    await stop(signal);
    await page.getByText("The connection is lost").waitFor();
    await idle.getByText("The server is not answering").waitFor();
    assert.ok(await page.getByRole("button", { name: "Give up" }).isHidden());
    await idle.getByLabel("A match's id").fill("any");
    await press(idle, "Watch");
    await press(idle, "Cancel");
    await shoot(page, "outage");
    const clock = (await page.locator("#clock").textContent()) ?? "";

    await start(60);
    await playing(page);
    assert.ok(((await page.locator("#clock").textContent()) ?? "") <= clock);
    assert.match((await page.locator("#clock").textContent()) ?? "", /^(1:00|0:5\d)$/);
    assert.deepEqual(await colours(page), before);
    assert.equal(await page.locator("#scores .saying", { hasText: "away" }).count(), 0, "the bots are back too");
    await press(page, "Give up");
    await page.getByText("You are out").waitFor();
    await page.locator("#reason", { hasText: /wins|draw/ }).waitFor();

    await idle.goto(consoleUrl);
    const name = (await page.locator("#own-name").textContent())?.match(/Player \d+/)?.[0];
    await idle.getByLabel("Match id").fill(name ?? "nobody");
    await press(idle, "Find");
    const matchId = (await page.locator("#result-id").textContent()) ?? "";
    await idle.getByRole("link", { name: matchId }).first().waitFor();
    await idle.getByLabel("Match id").fill(` ${matchId}\t`);
    await press(idle, "Find");
    await idle.locator("p.outage", { hasText: signal === "SIGTERM" ? "let it go in order" : "died" }).waitFor();
    assert.equal(await idle.locator("#lanes rect.outage").count(), 4);
    assert.ok(await idle.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
    const tables = await idle.locator("main .panel").all();
    for (const table of tables) {
      assert.ok(await table.evaluate((part) => part.scrollWidth <= part.clientWidth), "no column is off the edge");
    }
    await shoot(idle, "console-phone");
    await stop("SIGKILL");
    await press(idle, "Show");
    await idle.getByText("The server does not answer").first().waitFor();
    assert.ok((await idle.locator("#events tbody tr").count()) > 0, "what was being read stays");
    await idle.evaluate(() => Object.assign(location, { hash: "" }));
    await idle.locator("main > .stale").waitFor({ state: "attached" });
  });
}
