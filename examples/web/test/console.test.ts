// Uses the console of a score-race server in headless Chromium.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer, get } from "node:http";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { after, test } from "node:test";
import { type Events, encode, SyncClient } from "@fairtick/client";
import type { Page } from "playwright-core";
import { WebSocket as NodeWebSocket } from "ws";
import { launchChromium, shoot } from "./chromium.js";

const NASTY = `<img src=x onerror="alert(1)"> #&%é`;
const PLAYER_INPUT = 13;

const recordings = mkdtempSync(join(tmpdir(), "fairtick-console"));
const flags = ["--without-tls", "--port=0", "--console", "--admin-port=0", "--disconnect-seconds=120"];
const server = spawn("../run", ["score-race", ...flags, `--record=${recordings}`], {
  stdio: ["ignore", "pipe", "pipe"],
});
let gameUrl = "";
for await (const line of createInterface(server.stderr)) {
  gameUrl = line.match(/Listening on ([\d.]+:\d+)/)?.[1].replace(/^/, "ws://") ?? "";
  if (gameUrl) {
    break;
  }
}
server.stderr.resume();
const [printed] = await once(createInterface(server.stdout), "line");
const link = new URL(printed.match(/http:\S+/)[0]);
const consoleUrl = link.origin + link.pathname;
const browser = await launchChromium();
const clients: SyncClient[] = [];
const errors: string[] = [];
after(async () => {
  for (const client of clients) {
    client.close();
  }
  await browser.close();
  server.kill("SIGKILL");
  await once(server, "exit");
  rmSync(recordings, { recursive: true });
});

async function open(): Promise<Page> {
  const page = await browser.newPage({ viewport: { width: 1240, height: 800 } });
  page.on("pageerror", (error) => errors.push(error.message));
  page.on("dialog", (dialog) => errors.push(dialog.message()));
  page.on("console", (message) => /Content Security/.test(message.text()) && errors.push(message.text()));
  page.on("request", (request) => request.url().startsWith(consoleUrl) || errors.push(request.url()));
  await page.goto(link.href);
  return page;
}

const next = <E extends keyof Events>(client: SyncClient, name: E) =>
  new Promise((resolve) => client.on(name, resolve));

const openSocket = (url: string) => new NodeWebSocket(url);

async function play(matchId: string): Promise<SyncClient[]> {
  const pair = [1n, 9_007_199_254_740_993n].map(
    (userId) => new SyncClient({ url: gameUrl, matchId, userId, token: "t", openSocket }),
  );
  clients.push(...pair);
  await Promise.all(pair.map((client) => next(client, "matchSuccess")));
  return pair;
}

const input = (score: number) =>
  encode((out) => {
    out.startObject(2);
    out.addFieldInt32(1, score, 0);
    out.addFieldInt16(0, PLAYER_INPUT, 0);
    return out.endObject();
  });

/** Leaves a match that waits for its second player. */
async function leaveWaiting(matchId: string): Promise<void> {
  const client = new SyncClient({ url: gameUrl, matchId, userId: 1n, token: "t", openSocket });
  await next(client, "connection");
  client.close();
}

test("a match is watched live and then judged, and its id stays text", async () => {
  const [one, two] = await play(NASTY);
  const page = await open();
  await page.getByRole("link", { name: NASTY }).click();
  await one.request(input(3), 5000);
  two.pause();
  const paused = page.locator("tr", { hasText: "9007199254740993" });
  await paused.filter({ hasText: /paused.*\d+ ms.*11\d s/ }).waitFor();
  assert.equal(await page.locator("h1").textContent(), `Match ${NASTY}`);
  await shoot(page, "console-live");

  await assert.rejects(one.request(input(4), 5000), { name: "RefusedError" });
  two.resume();
  await next(one, "opponentResumed");
  await two.request(input(5), 5000);
  one.forfeit();
  await page.locator("#verdict", { hasText: "CONFIRMED" }).waitFor();
  const judged = await page.locator("#events td:nth-child(4)").allTextContents();
  assert.deepEqual(
    judged.map((text) => text.trim().replace(/^PlayerInput \w+ = /, "")),
    ["3", "app paused", "4 refused", "app resumed", "5", "forfeit", "is out: FORFEIT", "the match ends as FORFEITED"],
  );
  assert.equal(await page.locator("#lanes rect.paused").count(), 1);
  assert.match((await page.locator("#events td:last-child").first().textContent()) ?? "", /^score \+3/);
  await shoot(page, "console-dispute");

  await page.getByLabel("Only these user").fill("1");
  await page.getByLabel("From tick").fill("1");
  await page.getByRole("button", { name: "Show" }).click();
  await page.locator("#events", { hasNotText: "app paused" }).waitFor();
  await page.reload();
  await page.locator("#events", { hasText: "forfeit", hasNotText: "app paused" }).waitFor();
  assert.equal(await page.getByLabel("From tick").inputValue(), "1");
  await page.getByLabel("Only these user").fill("1, 9007199254740993");
  await page.getByRole("button", { name: "Show" }).click();
  await page.locator("#events", { hasText: /app paused.*forfeit/ }).waitFor();
  await page.getByLabel("Match id").fill("ONERROR");
  await page.getByRole("button", { name: "Find" }).click();
  await page.locator("#played").getByRole("link", { name: NASTY }).first().waitFor();
  await page.getByLabel("Match id").fill("no such");
  await page.getByRole("button", { name: "Find" }).click();
  await page.locator("#played", { hasText: /^NoneEvery recording is searched/ }).waitFor();
  await page.getByLabel("Match id").fill(`  ${NASTY} `);
  await page.getByRole("button", { name: "Find" }).click();
  await page.getByRole("link", { name: "9007199254740993" }).first().click();
  await page.locator("#played").getByRole("link", { name: NASTY }).waitFor();
  assert.equal(await page.locator("img").count(), 0);
  assert.deepEqual(errors, []);
});

test("the first page plots and lists 5,000 matches", async () => {
  await Promise.all(Array.from({ length: 20 }, (_, number) => play(`running-${number}`)));
  const page = await open();
  let made = 20;
  const fill = async () => {
    while (made < 5000) {
      await leaveWaiting(`waiting-${made++}`);
    }
  };
  await Promise.all(Array.from({ length: 100 }, fill));
  await page.locator("#range", { hasText: "1–50 of 5,000" }).waitFor();
  await page.getByRole("button", { name: "Older" }).click();
  await page.locator("#range", { hasText: "51–100 of" }).waitFor();
  await page.getByLabel("Filter by id").fill("running-1");
  await page.locator("#range", { hasText: "1–11 of 11" }).waitFor();
  await page.locator("figure", { hasText: /Players.*seats 40/ }).waitFor();
  assert.equal(await page.locator("figure polyline[points*=' ']").count(), 7);
  await shoot(page, "console-overview");
  assert.deepEqual(errors, []);
});

test("the link's token leaves the address, and without it the page asks", async () => {
  const linked = await open();
  await linked.locator("#range").waitFor();
  assert.equal(linked.url(), consoleUrl);

  const page = await browser.newPage();
  await page.goto(consoleUrl);
  await page.getByLabel("token").fill(link.hash.replace("#token=", ""));
  await page.getByRole("button", { name: "Unlock" }).click();
  await page.locator("#unlock").waitFor({ state: "hidden" });
  await page.locator("#range").waitFor();
});

test("it works behind a proxy that serves it under a path", async () => {
  const proxy = createServer((visit, answer) => {
    const path = visit.url?.match(/^\/eu-1(\/.*)/)?.[1] ?? "/nowhere";
    get(link.origin + path, { headers: { ...visit.headers, host: "admin.example" } }, (reply) => {
      reply.pipe(answer.writeHead(reply.statusCode ?? 502, reply.headers));
    }).on("error", () => answer.destroy());
  }).listen(0, "127.0.0.1");
  await once(proxy, "listening");
  const page = await browser.newPage();
  try {
    await page.goto(`http://127.0.0.1:${(proxy.address() as AddressInfo).port}/eu-1/console${link.hash}`);
    await page.locator("#range").waitFor();
    assert.equal(await page.locator("#problem").textContent(), "");
  } finally {
    await page.close();
    proxy.close();
  }
});
