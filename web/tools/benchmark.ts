/**
 * Measures the page against its targets: `benchmark MODEL [COMMAND]`. The command is the native `engrain`, by default that
 * of a release build. It exits with 1 if a target is missed.
 */

import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { gzipSync } from "node:zlib";

import { type Page, chromium } from "@playwright/test";

import { launchOptions } from "./chromium.js";
import { serve } from "./server.js";

const RUNS = 5;
const STYLES = ["stipple", "hatch", "cross-hatch", "engraving"];
/** In pixels: the side for which the page sizes its marks. The window makes its still as large. */
const SIDE = 1200;
const WINDOW = { width: 2200, height: SIDE + 76 };

const [modelPath, commandPath = "target/release/engrain"] = process.argv.slice(2);
if (!modelPath) throw new Error("usage: benchmark MODEL [COMMAND], with paths from the project's folder");
const [model, command] = [resolve("..", modelPath), resolve("..", commandPath)];

function report(name: string, value: number, most: number, detail = ""): void {
  console.log(`${value <= most ? "ok  " : "MISS"} ${name}: ${value.toFixed(2)} (at most ${most}) ${detail}`);
  if (value > most) process.exitCode = 1;
}

function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN;
}

async function seconds(work: () => unknown): Promise<number> {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

function drawn(page: Page): Promise<unknown> {
  return page.waitForFunction(() => document.querySelector("#sheet[aria-busy=false] img[src^=blob]"));
}

/** From choosing the model's file to its drawing on the sheet, which is reading, growing and rendering, as natively. */
async function inPage(page: Page, url: string, style: string): Promise<number> {
  await page.goto(url);
  await page.locator(`#styles [value="${style}"]`).click();
  await drawn(page);
  // The easel is loaded meanwhile.
  await page.waitForTimeout(2000);
  return seconds(async () => {
    await page.locator("#model-files").setInputFiles(model);
    await page.waitForFunction(() => document.querySelector("#model-name")?.textContent !== "cat");
    await drawn(page);
  });
}

const [browser, scratch] = [await chromium.launch(launchOptions), mkdtempSync(join(tmpdir(), "engrain-"))];

/** Each is a first visit. The service worker is left out, since it would isolate a page that is not meant to be. */
async function onNewPage(measure: (page: Page) => Promise<number>): Promise<number> {
  const page = await browser.newPage({ viewport: WINDOW, serviceWorkers: "block" });
  return measure(page).finally(() => page.close());
}

report("the module, MB with gzip", gzipSync(readFileSync("dist/core/engrain_bg.wasm")).length / 1e6, 5);
for (const isolates of [true, false]) {
  const [{ server, url }, threads] = [await serve(0, isolates), isolates ? Math.min(availableParallelism(), 8) : 1];
  const [posters, firsts]: [number[], number[]] = [[], []];
  for (let run = 0; run < RUNS; run++) {
    const shown = (page: Page) => page.waitForFunction(() => document.querySelector("img")?.naturalWidth);
    posters.push(
      await onNewPage((page) => seconds(() => page.goto(url, { waitUntil: "commit" }).then(() => shown(page)))),
    );
    firsts.push(await onNewPage((page) => seconds(() => page.goto(url).then(() => drawn(page)))));
  }
  report(`${threads} thread(s): seconds to the first drawing, as it was built`, median(posters), 3);
  report(`${threads} thread(s): seconds to the same, grown in the page`, median(firsts), 3);
  for (const style of STYLES) {
    const flags = ["mesh", model, "--style", style, "--size", String(SIDE)];
    const env = { ...process.env, RAYON_NUM_THREADS: String(threads) };
    const [native, web]: [number[], number[]] = [[], []];
    for (let run = 0; run < RUNS; run++) {
      native.push(await seconds(() => execFileSync(command, [...flags, "-q", "-o", join(scratch, "a.png")], { env })));
      web.push(await onNewPage((page) => inPage(page, url, style)));
    }
    const times = `${median(web).toFixed(2)} s over ${median(native).toFixed(2)} s`;
    report(`${threads} thread(s): ${style}, over the command's time`, median(web) / median(native), 3, times);
  }
  server.close();
}
await browser.close();
rmSync(scratch, { recursive: true });
