/** Models, the pad and pictures. */

import { zipSync } from "fflate";
import type { PNG } from "pngjs";

import { BUFFER, OBJ, OFF, PLY, STL, dots, gltf } from "./models.js";
import { darkness, expect, test, tones, unlikeness } from "./visit.js";

test("a model in any format stands upright, alone, with its files or in a zip", async ({ visit, page }) => {
  await visit.open();
  const pyramid = await visit.after(() => visit.transfer("drop", { "a.obj": OBJ }));
  const [a = 0, b = 0, c = 0, d = 0] = tones(pyramid, 2);
  expect(c + d).toBeGreaterThan(1.5 * (a + b));
  for (const files of [{ "a.stl": STL }, { "a.ply": PLY }, { "a.off": OFF }] as Record<string, string>[]) {
    expect(unlikeness(await visit.after(() => visit.choose("model-files", files)), pyramid)).toBeLessThan(0.05);
  }

  const painted = {
    "b.obj": `mtllib paint/b.mtl\n${OBJ.replace("f 1 2 5", "usemtl dark\nf 1 2 5")}`,
    "B.MTL": "newmtl dark\nKd 0.05 0.05 0.05\n",
  };
  expect(darkness(await visit.after(() => visit.transfer("drop", painted)))).toBeGreaterThan(1.2 * darkness(pyramid));
  await visit.expectAsCommand("drawing.svg");

  const zip = zipSync({
    "top/c.gltf": Buffer.from(gltf("data/c.bin")),
    "top/data/c.bin": BUFFER,
    "c.bin": new Uint8Array(9),
  });
  await visit.after(() => visit.choose("model-files", { "c.zip": zip }));
  expect(Object.keys(await visit.scene())).toEqual(["scene.toml", "model/c.gltf", "model/data/c.bin"]);
  await visit.tab("Model");
  expect(unlikeness(await visit.after(() => page.getByLabel("Its top is").selectOption("z")), pyramid)).toBeLessThan(
    0.1,
  );

  visit.put("a.obj", OBJ);
  visit.command("mesh", "a.obj", "-s", "stipple", "--count", "9", "--relief", "0.1", "-o", "d.glb", "-o", "d.3mf");
  for (const name of ["d.glb", "d.3mf"]) {
    expect(
      darkness(await visit.after(() => visit.choose("model-files", { [name]: visit.read(name) }))),
    ).toBeGreaterThan(0.02);
    await expect(page.locator("#model-name")).toHaveText(name);
  }
});

test("the model is redrawn after each stroke, and the eraser and undo take strokes back", async ({ visit, page }) => {
  await visit.open();
  const marks = page.locator("#pad-dry > *");
  const stills: PNG[] = [];
  for (const x of [0.3, 0.35, 0.4]) {
    const stroke = () =>
      visit.drag("pad", [
        [x, 0.3],
        [x + 0.05, 0.6],
      ]);
    stills.push(await visit.after(stroke));
  }
  expect(new Set(stills.map(darkness)).size).toBe(3);
  await page.getByLabel("Eraser").check();
  const rub = () =>
    visit.drag("pad", [
      [0.42, 0.45],
      [0.6, 0.45],
    ]);
  expect(darkness(await visit.after(rub))).toBe(stills.map(darkness)[1]);
  await expect(marks).toHaveCount(2);
  expect(darkness(await visit.after(() => visit.button("Undo").click()))).toBe(stills.map(darkness)[2]);
  await visit.after(() => visit.button("Clear").click());
  await expect(page.locator("#styles [aria-pressed=true]")).toHaveText("cross hatch");
  await visit.after(() => page.keyboard.press("Control+z"));
  await expect(marks).toHaveCount(3);
  await visit.expectAsCommand("drawing.svg", "marks.glb");
});

test("a stylus draws wider as it is pressed, and the keyboard draws too", async ({ visit, page }) => {
  await visit.open();
  const session = await page.context().newCDPSession(page);
  const [x, y] = await visit.place("pad", [0.2, 0.2]);
  await visit.after(async () => {
    for (let step = 0; step <= 10; step++) {
      const type = step === 0 ? "mousePressed" : step === 10 ? "mouseReleased" : "mouseMoved";
      const pen = {
        pointerType: "pen",
        force: 0.05 + step / 10.6,
        button: "left",
        buttons: step < 10 ? 1 : 0,
      } as const;
      await session.send("Input.dispatchMouseEvent", { type, x: x + 15 * step, y, ...pen });
    }
  });
  const outline = (await page.locator("#pad-dry polygon").getAttribute("points")) ?? "";
  const heights = outline.split(" ").map((point) => Number(point.split(",")[1]));
  const width = (index: number): number => Math.abs((heights[index] ?? 0) - (heights.at(-1 - index) ?? 0));
  expect(width(heights.length / 2 - 1)).toBeGreaterThan(3 * width(0));

  await visit.after(async () => {
    for (const key of ["Space", "ArrowRight", "ArrowRight", "ArrowRight", "Space"])
      await page.locator("#pad").press(key);
  });
  await expect(page.locator("#pad-dry polyline")).toHaveAttribute("points", /^160.00,120.00 .* 184.00,120.00$/);
});

test("a picture is chosen or pasted, and a box crops it", async ({ visit, page }) => {
  const reddened = ({ data }: PNG): number =>
    data.reduce((sum, value, k) => sum + value * ([1, 0, -1, 0][k % 4] ?? 0), 0);
  await visit.open();
  await visit.after(() => visit.choose("photo-file", { "dots.png": dots() }));
  const crop = (from: number, to: number) =>
    visit.drag("crop", [
      [from, 0.02],
      [to, 0.98],
    ]);
  expect(reddened(await visit.after(() => crop(0.01, 0.49)))).toBeGreaterThan(1e6);
  expect(reddened(await visit.after(() => crop(0.99, 0.51)))).toBeLessThan(-1e6);
  await visit.expectAsCommand("drawing.png");

  await visit.after(() => visit.transfer("paste", { "image.png": dots() }));
  await expect(page.locator("#photo-name")).toHaveText("image.png");
  await visit.after(() => page.locator("#crop").press("Shift+ArrowLeft"));
  expect(await visit.sceneText()).toContain("crop = [0.0, 0.0, 392.0, 200.0]");
});
