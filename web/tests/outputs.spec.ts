/** What is taken home. */

import { PNG } from "pngjs";

import { OBJ, OPEN_OBJ } from "./models.js";
import { darkness, expect, test, unlikeness } from "./visit.js";

test("a picture's files show what the sheet does, and are the command's own", async ({ visit, page }) => {
  await visit.open();
  await visit.tab("Take home");
  await page.getByLabel("Width").fill("900");
  await page.getByLabel("Height").fill("600");
  await visit.after(() => page.keyboard.press("Tab"));
  const png = PNG.sync.read(await visit.download("drawing.png"));
  expect([png.width, png.height]).toEqual([900, 600]);
  expect(unlikeness(png, await visit.picture("still"))).toBeLessThan(0.05);
  await visit.expectAsCommand("drawing.png", "drawing.svg", "drawing.pdf", "marks.glb");
});

for (const isolates of [true, false]) {
  test.describe(isolates ? "with threads" : "with one thread", () => {
    test.use({ isolates, serviceWorkers: "block" });
    test("each structure grows the marks that the command grows", async ({ visit, page }) => {
      await visit.open();
      const cores = await page.evaluate(() => Math.min(navigator.hardwareConcurrency, 8));
      expect(visit.workers("studio")).toHaveLength(isolates ? cores : 1);
      await visit.tab("Look");
      await visit.after(() => page.getByLabel("Size", { exact: true }).fill("1.5"));
      for (const sample of isolates
        ? ["leaves", "honeycomb", "pencil", "feathers"]
        : ["stipple-ramp", "crackle", "spots"]) {
        await visit.tab("Hand");
        await visit.after(() => page.locator(`#samples [value="${sample}"]`).click());
        await visit.expectAsCommand("marks.glb");
      }
    });
  });
}

test("a plot is made for its sheet and pen, and says how long it takes", async ({ visit, page }) => {
  await visit.open();
  await visit.tab("Take home");
  await visit.after(() => page.getByLabel("A pen plot").check());
  const metres = async (): Promise<number> => {
    await expect(page.locator("#plot-time")).toHaveText(/^[\d.]+ m of line, \d+ pen lifts, about .*\d+ min\.$/);
    return parseFloat(await page.locator("#plot-time").innerText());
  };
  const onA4 = await metres();
  await page.getByLabel("Sheet", { exact: true }).selectOption("A5, landscape");
  await page.getByLabel("Pen, mm").fill("0.5");
  const preview = await visit.after(() => page.keyboard.press("Tab"));
  expect(preview.width / preview.height).toBeCloseTo(180 / 118, 2);
  expect(await metres()).toBeLessThan(onA4 / 2);
  expect(String(await visit.download("plot.svg"))).toMatch(/width="210mm" height="148mm"[^]*stroke-width="0?.5"/);
  await visit.expectAsCommand("plot.svg", "plot.pdf");
});

test("a relief is lit, closed, upright and in millimetres", async ({ visit, page }) => {
  await visit.open();
  await visit.tab("Model");
  await visit.after(() => visit.button("vase").click());
  await visit.tab("Hand");
  await visit.after(() => visit.button("pebbles").click());
  await visit.tab("Take home");
  expect(darkness(await visit.after(() => page.getByLabel("A 3D print").check()))).toBeGreaterThan(0.05);
  const length = parseFloat(await page.locator("#unit :checked").innerText());
  const measured = async () => {
    visit.put("a.stl", await visit.download("relief.stl"));
    return JSON.parse(visit.command("inspect", "a.stl", "--json")) as { border_edges: number; bounds: number[][] };
  };
  const side = ({ bounds }: { bounds: number[][] }, axis: number) =>
    (bounds[1]?.[axis] ?? 0) - (bounds[0]?.[axis] ?? 0);
  const raised = await measured();
  expect(raised.border_edges).toBe(0);
  expect(Math.abs(side(raised, 2) - length)).toBeLessThan(0.7);
  await visit.expectAsCommand("relief.3mf");
  await visit.after(() => page.getByLabel("Carve them in").check());
  expect(side(raised, 0) - side(await measured(), 0)).toBeCloseTo(2 * 0.6, 0);

  await visit.choose("model-files", { "open.obj": OPEN_OBJ });
  await expect(page.getByRole("alert")).toContainText(/open\.obj: is open.* A relief needs a closed solid/);
  await visit.after(() => page.getByLabel("A picture", { exact: true }).check());
  await expect(page.getByRole("alert")).toBeHidden();
});

test("a click chooses the face of a relief", async ({ visit, page }) => {
  await visit.open();
  await visit.tab("Hand");
  await visit.after(() => visit.button("knurl").click());
  await visit.after(() => visit.choose("model-files", { "pyramid.obj": OBJ }));
  await visit.tab("Take home");
  await visit.after(() => page.getByLabel("A 3D print").check());
  const all = (await visit.download("relief.stl")).length;
  await visit.after(async () => page.mouse.click(...(await visit.place("sheet", [0.44, 0.65]))));
  expect(await visit.sceneText()).toMatch(/only = \["at=[^"]*"\]/);
  expect((await visit.download("relief.stl")).length / all).toBeLessThan(0.4);
  await visit.after(() => visit.button("Use all faces").click());
  expect((await visit.download("relief.stl")).length).toBe(all);
});
