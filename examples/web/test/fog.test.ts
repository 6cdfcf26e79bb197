// Plays fog in headless Chromium, and watches its replay.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { after, test } from "node:test";
import type { Page } from "playwright-core";
import { launchChromium, shoot } from "./chromium.js";

const backend = spawn("../run", ["fog", "--http-port", "0"], { stdio: ["ignore", "pipe", "inherit"] });
const greeting: string = (await createInterface(backend.stdout)[Symbol.asyncIterator]().next()).value;
const browser = await launchChromium();
after(async () => {
  await browser.close();
  backend.kill("SIGKILL");
});

test("a player sees only their team, gives up, and watches the replay from all sides", async () => {
  const page = await browser.newPage({ viewport: { width: 900, height: 760 } });
  const errors: Error[] = [];
  page.on("pageerror", (error) => errors.push(error));
  await page.goto(greeting.replace("Play at ", ""));
  await page.getByRole("button", { name: "Play" }).click();
  await page.getByText("1 waiting").waitFor();
  await page.keyboard.down("ArrowRight");
  await page.getByText("117 s left").waitFor();
  await shoot(page, "fog");
  await page.getByRole("button", { name: "Give up" }).click();
  await page.getByText("You lost.").waitFor();

  await page.getByRole("button", { name: "Watch the replay" }).click();
  await page.getByText("Replay", { exact: true }).waitFor();
  await page.getByLabel("Speed").selectOption("Paused");
  await page.getByLabel("Time").fill("0");
  await page.getByText("120 s left").waitFor();
  await page.locator("canvas[data-units='2']").waitFor();
  await page.getByLabel("Side").selectOption("Everything");
  await page.locator("canvas[data-units='4']").waitFor();
  await shoot(page, "fog-replay");
  await page.getByLabel("Speed").selectOption("4×");
  await page.getByText("You lost.").waitFor();
  assert.deepEqual(errors, []);
});

test("friends meet in a room, which outlasts a reload and a match, and play again", async () => {
  const [one, two] = await Promise.all([browser.newPage(), browser.newPage()]);
  const press = (page: Page, name: string) => page.getByRole("button", { name }).click();
  await Promise.all([one, two].map((page) => page.goto(greeting.replace("Play at ", ""))));
  await press(one, "Create a room");
  await two.getByLabel("Room code").fill((await one.locator("#room-code:not(:empty)").textContent()) ?? "");
  await press(two, "Join");
  await two.getByText("You, team 2").waitFor();
  await two.reload();
  await two.getByText("You, team 2").waitFor();
  await shoot(two, "fog-room");
  for (const [loser, winner] of [
    [one, two],
    [two, one],
  ]) {
    await Promise.all([press(one, "Ready"), press(two, "Ready")]);
    await loser.getByText("119 s left").waitFor();
    await loser.reload();
    await loser.getByText("s left").waitFor();
    await press(loser, "Give up");
    await Promise.all([loser.getByText("You lost.").waitFor(), winner.getByText("You won.").waitFor()]);
  }
});

test("an old page is told to update", async () => {
  const page = await browser.newPage();
  await page.route("**/main.js", async (route) => {
    const response = await route.fetch();
    await route.fulfill({ response, body: (await response.text()).replace("number: 1 }", "number: 0 }") });
  });
  await page.goto(greeting.replace("Play at ", ""));
  await page.getByRole("button", { name: "Play" }).click();
  await page.getByText("reload this page").waitFor();
});
