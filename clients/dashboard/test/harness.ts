// The real server as a process, and a real browser.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import axe from "axe-core";
import { type Browser, type BrowserContextOptions, chromium, type Page } from "playwright-core";
import { TwinClient } from "simtwin";

export const program = process.env.TWIN ?? "../../artifacts/bin/Twin.Cli/release/twin";
const patienceMs = 60_000;

export interface Server {
  httpUrl: string;
  client: TwinClient;
  stop(): Promise<void>;
}

/** @param words `serve` or `replay`, and what follows. */
export async function startServer(
  words: string[],
  environment: Record<string, string> = {},
  httpPort = "0",
): Promise<Server> {
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith("TWIN_"));
  // On a busy machine the server would otherwise refuse real-time twins.
  const child = spawn(program, [...words, "--port", "0", "--http-port", httpPort, "--real-time-cores", "64"], {
    env: { ...Object.fromEntries(inherited), ...environment },
    stdio: ["ignore", "pipe", "ignore"],
  });
  const exited = once(child, "exit");
  let grpcUrl = "";
  for await (const line of createInterface(child.stdout)) {
    const [name, url = ""] = line.split(": ");
    if (name === "gRPC") grpcUrl = url;
    if (name !== "HTTP") continue;
    const client = new TwinClient(grpcUrl, { token: environment.TWIN_CONTROLLER_TOKEN });
    const stop = async () => {
      client.close();
      child.kill("SIGKILL");
      await exited;
    };
    return { httpUrl: url, client, stop };
  }
  throw new Error(`${program} did not start`);
}

export function launchBrowser(): Promise<Browser> {
  const executablePath =
    process.env.CHROMIUM ?? execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" });
  return chromium.launch({ executablePath: executablePath.trim(), args: ["--disable-gpu"] });
}

/** Leaving or closing the page fails if it threw or broke its Content-Security-Policy. */
export async function openPage(browser: Browser, url: string, options: BrowserContextOptions = {}) {
  const viewport = { width: 1280, height: 860 };
  const page = await browser.newPage({ viewport, reducedMotion: "reduce", ...options });
  const faults: string[] = [];
  page.setDefaultTimeout(patienceMs);
  page.on("pageerror", (error) => faults.push(`${error.stack}`));
  page.on(
    "console",
    (message) => /Content.Security.Policy|Trusted/.test(message.text()) && faults.push(message.text()),
  );
  await page.goto(url);
  const close = async () => {
    await page.close();
    assert.deepEqual(faults, []);
  };
  /** Makes it fit for another test. */
  const leave = async () => {
    await page.goto("about:blank");
    page.removeAllListeners("request");
    await page.setViewportSize(viewport);
    await page.emulateMedia({ colorScheme: "light" });
    await page.mouse.move(0, 0);
    assert.deepEqual(faults.splice(0), []);
  };
  return { page, leave, close };
}

/** Repeats a check until it passes. */
export async function eventually<T>(check: () => Promise<T>): Promise<T> {
  for (const giveUpMs = performance.now() + patienceMs; ; await sleep(40)) {
    try {
      return await check();
    } catch (failure) {
      if (performance.now() > giveUpMs) throw failure;
    }
  }
}

export async function accessibilityFaults(page: Page): Promise<string[]> {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate<axe.AxeResults>("axe.run()");
  return violations.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html}: ${node.failureSummary}`));
}

export const button = (page: Page, name: string) => page.getByRole("button", { name, exact: true });

export const region = (page: Page, name: string) => page.getByRole("region", { name, exact: true });

/** Selects a user, and gives its place on the screen. */
export async function locate(page: Page, id: string): Promise<[x: number, y: number]> {
  await button(page, id).click();
  await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
  const box = await page.locator(".map-handle").boundingBox();
  assert.ok(box);
  return [box.x + box.width / 2, box.y + box.height / 2];
}

export const untilState = (page: Page, state: string) => page.locator(".status", { hasText: state }).waitFor();

/** NaN while the page shows none. */
export async function shownBlock(page: Page): Promise<number> {
  return Number((await page.locator(".time .note").innerText()).replace(/block|,/g, ""));
}

export const untilBlock = (page: Page, block: number | bigint) =>
  eventually(async () => assert.equal(await shownBlock(page), Number(block)));

export const untilBlockPasses = (page: Page, block: number) =>
  eventually(async () => assert.ok((await shownBlock(page)) > block));
