/** It never freezes, and loses nothing. */

import { zipSync } from "fflate";

import { OBJ, dots, gltf, grid } from "./models.js";
import { darkness, expect, test, unlikeness } from "./visit.js";

test.describe("on a plain host", () => {
  test.use({ isolates: false });
  test("a reload brings everything back, offline and now with threads", async ({ visit, page, context }) => {
    await visit.open();
    expect(await page.evaluate(() => crossOriginIsolated)).toBe(false);
    await visit.after(() => visit.choose("model-files", { "mine.obj": OBJ }));
    await visit.after(() => visit.choose("photo-file", { "dots.png": dots() }));
    await visit.after(() => visit.drag("pad", [[0.5, 0.5]]));
    await visit.tab("Look");
    await visit.after(() => page.getByLabel("Darkness").fill("0.5"));
    const before = await visit.after(() => page.locator("#sheet").press("ArrowLeft"));
    const scene = await visit.scene();

    await page.waitForFunction(() => navigator.serviceWorker.controller);
    await context.setOffline(true);
    await page.reload();
    await visit.settled();
    expect(await page.evaluate(() => crossOriginIsolated)).toBe(true);
    expect((await visit.picture("still")).data.equals(before.data)).toBe(true);
    await expect(page.locator("#pad-dry circle")).toHaveCount(1);
    await expect(page.locator("#photo-name")).toHaveText("dots.png");
    expect(await visit.scene()).toEqual(scene);
  });
});

test("a bad file gets a plain message, with its name as text, and the drawing stays", async ({ visit, page }) => {
  const before = await (await visit.open()).picture("still");
  const name = "<img src=x onerror=alert(1)>";
  const crowd = zipSync(Object.fromEntries(Array.from({ length: 10_001 }, (_, k) => [`${k}.txt`, new Uint8Array()])));
  const cases: [string, Record<string, string | Uint8Array>, string][] = [
    ["model-files", { [`${name}.obj`]: "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 9\n" }, `${name}.obj:4: `],
    ["model-files", { "a.fbx": "Kaydara FBX Binary  " }, "a.fbx: is an FBX file, which the page cannot read"],
    ["model-files", { "a.gltf": gltf("gone.bin") }, "gone.bin: was not given"],
    ["model-files", { "a.zip": "PK and no more" }, "a.zip: cannot be unpacked"],
    ["model-files", { "b.zip": zipSync({ "a.txt": dots(), "b.txt": dots() }) }, "b.zip: holds no model"],
    ["model-files", { "c.zip": crowd }, "c.zip: holds more than the limit of 10000 files"],
    ["photo-file", { "cut.png": dots().subarray(0, 99) }, "cut.png: "],
  ];
  for (const [id, files, message] of cases) {
    const after = await visit.after(() => visit.choose(id, files));
    await expect(page.getByRole("alert")).toContainText(message);
    expect(after.data.equals(before.data)).toBe(true);
  }
  await visit.after(() => visit.choose("model-files", { [`${name}.obj`]: OBJ }));
  await expect(page.locator("#model-name")).toHaveText(`${name}.obj`);
  await expect(page.getByRole("alert")).toBeHidden();
});

for (const isolates of [true, false]) {
  test.describe(isolates ? "with threads" : "with one thread", () => {
    test.use({ isolates, serviceWorkers: "block" });
    test("long work shows its progress, and a change cancels it", async ({ visit, page }) => {
      const before = await (await visit.open()).picture("still");
      const stills = await page.locator("#still").evaluateHandle((still) => {
        const seen = { count: 0 };
        new MutationObserver((changes) => (seen.count += changes.length)).observe(still, { attributeFilter: ["src"] });
        return seen;
      });
      await visit.tab("Look");
      await page.getByLabel("Size", { exact: true }).fill("-1.5");
      await page.getByLabel("Darkness").fill("2");
      await expect(page.locator("#working")).toContainText("growing");
      const after = await visit.after(() => visit.button("Reset the look").click());
      expect(after.data.equals(before.data)).toBe(true);
      expect((await stills.jsonValue()).count).toBe(1);
    });
  });
}

test.describe("when the browser fails it", () => {
  test.use({ serviceWorkers: "block" });

  test("a model too large for memory gives way to the last", async ({ visit, page }) => {
    await visit.tamper(
      "studio",
      `WebAssembly.Memory = class extends WebAssembly.Memory {
        constructor(wanted) { super({ ...wanted, maximum: 2400 }); }
      };`,
    );
    await visit.open();
    const before = await visit.after(() => visit.choose("model-files", { "small.obj": OBJ }));
    const after = await visit.after(() => visit.choose("model-files", { "huge.obj": grid(700) }));
    await expect(page.getByRole("alert")).toContainText("huge.obj: this is too large for the browser's memory");
    await expect(page.locator("#model-name")).toHaveText("small.obj");
    expect(after.data.equals(before.data)).toBe(true);
  });

  test("a crashed worker is replaced", async ({ visit, page }) => {
    const before = await (await visit.open()).picture("still");
    await visit.workers("studio")[0]?.evaluate("engrainHost.progress = () => { throw new TypeError('broken'); }");
    await visit.button("engraving").click();
    await expect(page.getByRole("alert")).toContainText("The drawing of cat stopped on a fault");
    expect((await visit.picture("still")).data.equals(before.data)).toBe(true);
    expect(darkness(await visit.after(() => visit.button("woodcut").click()))).toBeGreaterThan(darkness(before));
    await expect(page.getByRole("alert")).toBeHidden();
  });

  test("a lost context is replaced", async ({ visit, page }) => {
    await visit.tamper(
      "easel",
      `const getContext = OffscreenCanvas.prototype.getContext;
      OffscreenCanvas.prototype.getContext = function (kind, options) {
        const context = getContext.call(this, kind, options);
        if (kind === "webgl2") self.gl = context;
        return context;
      };`,
    );
    const before = await (await visit.open()).picture("still");
    await expect.poll(async () => visit.workers("easel")[0]?.evaluate("!!self.gl")).toBe(true);
    const lose = async () => visit.workers("easel")[0]?.evaluate("gl.getExtension('WEBGL_lose_context').loseContext()");
    expect((await visit.after(lose)).data.equals(before.data)).toBe(true);
    await expect(page.getByRole("alert")).toContainText("took the graphics device away");
    await visit.hold("sheet", [
      [0.5, 0.6],
      [0.502, 0.6],
    ]);
    await expect(page.locator("#frame")).toBeVisible();
    expect(unlikeness(await visit.picture("frame"), before)).toBeLessThan(0.12);
  });

  test("with no WebGL it still turns, by stills", async ({ visit, page }) => {
    await visit.tamper("easel", "OffscreenCanvas.prototype.getContext = () => null;");
    const before = await (await visit.open()).picture("still");
    await expect(page.getByRole("alert")).toContainText("redrawn each time you pause");
    const turn = () =>
      visit.hold("sheet", [
        [0.3, 0.6],
        [0.7, 0.6],
      ]);
    expect(unlikeness(await visit.after(turn), before)).toBeGreaterThan(0.1);
  });
});
