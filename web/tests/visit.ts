/** The page as a visitor meets it, and readers for what it gives. */

import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";

import { type Locator, type Page, type Worker, test as base, expect } from "@playwright/test";
import { unzipSync } from "fflate";
import { PNG } from "pngjs";

import { serve } from "../tools/server.js";

export { expect };
export type Pair = [number, number];

const COMMAND = process.env.ENGRAIN_BINARY ?? resolve("../target/debug/engrain");

export class Visit {
  constructor(
    readonly page: Page,
    readonly url: string,
    private readonly folder: string,
  ) {}

  async open(): Promise<this> {
    await this.page.goto(this.url);
    await this.settled();
    return this;
  }

  /** The controls work only once the module has loaded, and a still from the store comes before that. */
  async settled(): Promise<void> {
    await expect(this.page.locator("#steps:not([inert])")).toBeAttached();
    await expect(this.page.locator("#sheet[aria-busy=false] img[src^=blob]")).toBeAttached();
  }

  /** Does `action`, and gives the still that follows it. */
  async after(action: () => Promise<unknown>): Promise<PNG> {
    const still = this.page.locator("#still");
    const before = await still.getAttribute("src");
    await action();
    await expect(still).not.toHaveAttribute("src", before ?? "");
    await this.settled();
    return this.picture("still");
  }

  /** What an image or a canvas holds, at its own size. */
  async picture(id: string): Promise<PNG> {
    const url = await this.page.locator(`#${id}`).evaluate((source: HTMLImageElement | HTMLCanvasElement) => {
      const canvas = document.createElement("canvas");
      const isImage = source instanceof HTMLImageElement;
      [canvas.width, canvas.height] = isImage
        ? [source.naturalWidth, source.naturalHeight]
        : [source.width, source.height];
      canvas.getContext("2d")?.drawImage(source, 0, 0);
      return canvas.toDataURL();
    });
    return PNG.sync.read(Buffer.from(url.replace(/.*,/, ""), "base64"));
  }

  tab(name: string): Promise<void> {
    return this.page.getByRole("tab", { name }).click();
  }

  button(name: string): Locator {
    return this.page.getByRole("button", { name, exact: true });
  }

  /** Puts the mouse down on the element `id` and moves it through `way`, in shares of that. It stays down. */
  async hold(id: string, way: Pair[]): Promise<void> {
    await this.page.locator(`#${id}`).scrollIntoViewIfNeeded();
    for (const [index, place] of way.entries()) {
      await this.page.mouse.move(...(await this.place(id, place)), { steps: 3 });
      if (index === 0) await this.page.mouse.down();
    }
  }

  async drag(id: string, way: Pair[]): Promise<void> {
    await this.hold(id, way);
    await this.page.mouse.up();
  }

  async place(id: string, [x, y]: Pair): Promise<Pair> {
    const box = await this.page.locator(`#${id}`).boundingBox();
    if (!box) throw new Error(`${id} is not shown`);
    return [box.x + x * box.width, box.y + y * box.height];
  }

  choose(id: string, files: Record<string, string | Uint8Array>): Promise<void> {
    const given = Object.entries(files).map(([name, bytes]) => ({ name, mimeType: "", buffer: Buffer.from(bytes) }));
    return this.page.locator(`#${id}`).setInputFiles(given);
  }

  /** Drops or pastes files. */
  async transfer(how: "drop" | "paste", files: Record<string, string | Uint8Array>): Promise<void> {
    const given = Object.entries(files).map(([name, bytes]) => ({ name, bytes: [...Buffer.from(bytes)] }));
    await this.page.evaluate(
      ({ how, given }) => {
        const data = new DataTransfer();
        for (const { name, bytes } of given) data.items.add(new File([new Uint8Array(bytes)], name));
        dispatchEvent(
          how === "drop"
            ? new DragEvent(how, { dataTransfer: data })
            : new ClipboardEvent(how, { clipboardData: data }),
        );
      },
      { how, given },
    );
  }

  /** The file `name`, or with none the zip of the scene. */
  async download(name: string): Promise<Buffer> {
    await this.tab("Take home");
    const download = this.page.waitForEvent("download");
    await this.page.locator(`[data-file="${name}"]`).click();
    return readFileSync(await (await download).path());
  }

  /** The files in the zip of the scene. */
  async scene(): Promise<Record<string, Buffer>> {
    const files = Object.entries(unzipSync(await this.download("")));
    return Object.fromEntries(files.map(([path, bytes]) => [path, Buffer.from(bytes)]));
  }

  async sceneText(): Promise<string> {
    return String((await this.scene())["scene.toml"]);
  }

  /** Expects the page's files of these `names` to be what the command makes of the page's scene. */
  async expectAsCommand(...names: string[]): Promise<void> {
    for (const [path, bytes] of Object.entries(await this.scene())) this.put(path, bytes);
    this.command("run", "scene.toml", "--renderer", "cpu", ...names.flatMap((name) => ["-o", name]));
    for (const name of names) expect(areSame(name, await this.download(name), this.read(name)), name).toBe(true);
  }

  command(...words: string[]): string {
    mkdirSync(this.folder, { recursive: true });
    return execFileSync(COMMAND, words, { cwd: this.folder, encoding: "utf8", stdio: "pipe" });
  }

  put(path: string, bytes: Uint8Array | string): void {
    mkdirSync(dirname(join(this.folder, path)), { recursive: true });
    writeFileSync(join(this.folder, path), bytes);
  }

  read(path: string): Buffer {
    return readFileSync(join(this.folder, path));
  }

  /** The live workers that run the file `name`. */
  workers(name: "studio" | "easel"): Worker[] {
    return this.page.workers().filter((worker) => worker.url().endsWith(`${name}.js`));
  }

  /** Puts `script` before the code of each new worker that runs the file `name`. */
  tamper(name: "studio" | "easel", script: string): Promise<unknown> {
    return this.page.context().route(`**/workers/${name}.js`, async (route) => {
      const response = await route.fetch();
      await route.fulfill({ response, body: `${script}\n${await response.text()}` });
    });
  }
}

/** Byte for byte, but for the last bit of a few coordinates in a GLB, where a stroke's round join uses the system's sine. */
function areSame(name: string, own: Buffer, theirs: Buffer): boolean {
  if (!name.endsWith(".glb") || own.length !== theirs.length) return own.equals(theirs);
  const places = Array.from({ length: own.length / 4 }, (_, word) => 4 * word);
  const unlike = places.filter((place) => own.readUInt32LE(place) !== theirs.readUInt32LE(place));
  const isRounding = (place: number): boolean => {
    const [a, b] = [own.readFloatLE(place), theirs.readFloatLE(place)];
    // An index reads as a number that is all but zero.
    return Math.abs(a - b) < 1e-6 && Math.abs(a) > 1e-30;
  };
  return unlike.length < places.length / 10_000 && unlike.every(isRounding);
}

/** `isolates` says whether the server sends the headers that threads need. */
export const test = base.extend<{ isolates: boolean; visit: Visit }>({
  isolates: [true, { option: true }],
  visit: async ({ page, isolates }, use, { outputDir }) => {
    const [{ server, url }, faults] = [await serve(0, isolates), [] as string[]];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("request", (request) => {
      const isOwn =
        request.method() === "GET" &&
        request
          .url()
          .replace(/^blob:/, "")
          .startsWith(url);
      if (!isOwn) faults.push(`${request.method()} ${request.url()}`);
    });
    await use(new Visit(page, url, outputDir));
    server.close().closeAllConnections();
    expect(faults).toEqual([]);
  },
});

/** From 0 to 1: the mean darkness of each cell of a grid of `cells` by `cells`. */
export function tones({ width, height, data }: PNG, cells: number): number[] {
  const sums = new Array<number>(cells * cells).fill(0);
  for (let pixel = 0; pixel < width * height; pixel++) {
    const [x, y] = [(pixel % width) / width, Math.floor(pixel / width) / height];
    const cell = Math.floor(y * cells) * cells + Math.floor(x * cells);
    sums[cell] = (sums[cell] ?? 0) + 1 - (data[4 * pixel + 1] ?? 0) / 255;
  }
  return sums.map((sum) => (sum * cells * cells) / (width * height));
}

export function darkness(picture: PNG): number {
  return tones(picture, 1)[0] ?? NaN;
}

/** How unlike two pictures are from a distance, as a share of their ink. */
export function unlikeness(a: PNG, b: PNG): number {
  const [own, other] = [tones(a, 16), tones(b, 16)];
  const apart = own.reduce((sum, tone, cell) => sum + Math.abs(tone - (other[cell] ?? 0)), 0) / own.length;
  return apart / (darkness(a) + darkness(b));
}
