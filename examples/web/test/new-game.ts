// Run in a project that the archetype has made, by .ci/archetype.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import type { Page } from "playwright-core";
import { launchChromium, shoot } from "./chromium.js";

const RULES = "src/main/java/com/example/CoinRush.java";
const SCHEMA = "src/main/fbs/messages.fbs";

const maven = spawn("mvn", ["--batch-mode", "fairtick:dev"], { stdio: ["ignore", "pipe", "pipe"] });
let output = "";
let read = 0;
for (const stream of [maven.stdout, maven.stderr]) {
  stream.on("data", (text) => {
    output += text;
  });
}

async function said(words: string): Promise<void> {
  for (let waited = 0; !output.includes(words, read); waited += 50) {
    assert.ok(waited < 180_000 && maven.exitCode === null, `Maven never said "${words}"`);
    await setTimeout(50);
  }
  read = output.indexOf(words, read) + words.length;
}

function edit(file: string, from: string, to: string): void {
  const text = readFileSync(file, "utf8");
  assert.ok(text.includes(from), from);
  writeFileSync(file, text.replace(from, to));
}

function followTutorial(): void {
  const tutorial = readFileSync(new URL("../../../../docs/tutorial.md", import.meta.url), "utf8");
  for (const [, file, lines] of tutorial.matchAll(/```diff\n--- (\S+)\n(.*?)```/gs)) {
    const without = (sign: string) => lines.replace(new RegExp(`^[${sign}].*\n`, "gm"), "").replace(/^./gm, "");
    edit(file, without("+"), without("-"));
  }
}

async function timed(what: string, page: Page, score: RegExp): Promise<void> {
  const began = performance.now();
  await page.getByText(score).waitFor();
  console.log(`${what} shows after ${Math.round(performance.now() - began)} ms`);
}

const browser = await launchChromium();
try {
  await said("The new code is up");
  const [host, guest] = [await browser.newPage(), await browser.newPage()];
  await host.goto("http://127.0.0.1:5173/");
  await guest.goto("http://127.0.0.1:5173/");
  await host.click("#create");
  const code = /Room (\S+):/.exec((await host.getByText("0 of 1 ready").textContent()) ?? "")?.[1] ?? "";
  await guest.fill("#code", code);
  await guest.click("#join");
  await guest.click("#ready");
  await host.getByText("1 of 2 ready").waitFor();
  await host.click("#ready");
  await host.getByText("0 : 0").waitFor();
  await host.keyboard.down("ArrowRight");
  await host.getByText(/^1 : 0/).waitFor();
  await host.keyboard.up("ArrowRight");
  await shoot(host, "new-game");

  edit(RULES, "POINTS = 1;", "POINTS = 100;");
  await timed("A rule", guest, /^0 : \d00,/);
  await said("The new code is up");

  edit(RULES, "POINTS = 100;", "POINTS = oops;");
  await said("cannot find symbol");
  await said("The old code is still running");
  edit(RULES, "POINTS = oops;", 'POINTS = Integer.parseInt("oops");');
  await said("NumberFormatException");
  await said("The old code is still running");
  await host.getByText((await host.textContent("#score")) ?? "").waitFor({ state: "detached" });

  edit(RULES, 'Integer.parseInt("oops")', "spin(); static int spin() { while (true) {} } static int unused");
  await host.getByText("Reconnecting").waitFor();
  edit(RULES, "spin(); static int spin() { while (true) {} } static int unused", "7");
  await said("The new code is up");

  edit(SCHEMA, "runners: [Runner];", "runners: [Runner]; bonus: int;");
  await said("The old code is still running");
  assert.ok(!readFileSync("web/generated/messages/com/example/view.ts", "utf8").includes("bonus"));
  edit(RULES, "coinY, runners)", "coinY, runners, 42)");
  edit("web/main.ts", " s left.`", " s left. Bonus ` + view.bonus()");
  await timed("A field", guest, /^0 : (7|14), .* Bonus 42/);
  await said("The new code is up");

  followTutorial();
  await said("The new code is up");
  // Only a page with the new message's code sends it, and only the new rules take it.
  edit(RULES, "canKick = false;", "canKick = false; setScore(getScore() + 1000);");
  await said("The new code is up");
  for (let tries = 0; !(await host.getByText(/^10\d\d : 0/).isVisible()); tries++) {
    assert.ok(tries < 100, `the kick arrives: ${await host.textContent("body")}`);
    await host.keyboard.press("Space", { delay: 200 });
  }

  edit(RULES, "game.moveCoin();", "game.setCompleted();");
  await host.getByText("You won.").waitFor();
  await guest.getByText(`Room ${code}: 0 of 2 ready`).waitFor();
} catch (failure) {
  console.error(output);
  throw failure;
} finally {
  await browser.close();
  maven.kill("SIGKILL");
}
// Its children hold these pipes, so this also shows that they stop with it.
await once(maven, "close", { signal: AbortSignal.timeout(15_000) });
