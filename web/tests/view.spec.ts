/** The first drawing, and turning it. */

import { darkness, expect, test, tones, unlikeness } from "./visit.js";

test("it opens on a drawing, which turns with the same look while the studio is stuck", async ({ visit, page }) => {
  const still = await (await visit.open()).picture("still");
  expect(darkness(still)).toBeGreaterThan(0.03);
  await visit.hold("sheet", [
    [0.5, 0.5],
    [0.502, 0.5],
  ]);
  await expect(page.locator("#frame")).toBeVisible();
  expect(unlikeness(await visit.picture("frame"), still)).toBeLessThan(0.12);

  const stuck = visit.workers("studio")[0]?.evaluate(() => {
    for (;;);
  });
  stuck?.catch(() => undefined);
  await page.mouse.move(...(await visit.place("sheet", [0.9, 0.5])));
  await expect.poll(async () => unlikeness(await visit.picture("frame"), still)).toBeGreaterThan(0.25);
  const frame = await visit.picture("frame");

  // The first job goes to the stuck worker. The next change ends that, and starts another.
  await page.mouse.up();
  await expect(page.locator("#working")).toBeVisible();
  await page.waitForTimeout(500);
  const turned = await visit.after(() => page.locator("#sheet").press("-"));
  expect(unlikeness(turned, frame)).toBeLessThan(unlikeness(turned, still));
  await expect(page.locator("#frame")).toBeHidden();
});

test("a finger turns it, two zoom, and Fit brings it back", async ({ visit, page }) => {
  await visit.open();
  const session = await page.context().newCDPSession(page);
  const [x, y] = await visit.place("sheet", [0.5, 0.5]);
  const swipe = async (from: number[], to: number[]): Promise<void> => {
    const touchPoints = (offsets: number[]) => offsets.map((offset, id) => ({ x: x + offset, y, id }));
    await session.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: touchPoints(from) });
    await session.send("Input.dispatchTouchEvent", { type: "touchMove", touchPoints: touchPoints(to) });
    await session.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
  };
  await visit.after(() => swipe([0], [150]));
  await visit.after(() => swipe([-50, 50], [-100, 100]));
  const scene = await visit.sceneText();
  expect(Number(/azimuth = (.*)/.exec(scene)?.[1])).toBeLessThan(10);
  expect(Number(/zoom = (.*)/.exec(scene)?.[1])).toBeCloseTo(2, 1);
  const fitted = tones(await visit.after(() => visit.button("Fit").click()), 25);
  expect(Math.max(...fitted.slice(0, 25), ...fitted.slice(-25))).toBe(0);
});

test("the side away from the light is the darker", async ({ visit }) => {
  await visit.open();
  await visit.tab("Model");
  await visit.after(() => visit.button("vase").click());
  const leaning = async (x: number): Promise<number> => {
    const [a = 0, b = 0, c = 0, d = 0] = tones(await visit.after(() => visit.drag("light", [[x, 0.5]])), 2);
    return (a + c) / (b + d);
  };
  expect(await leaning(0.9)).toBeGreaterThan(2);
  expect(await leaning(0.1)).toBeLessThan(0.5);
});

test("each control of the look does what it says", async ({ visit, page }) => {
  await visit.open();
  const usual = await visit.after(() => visit.button("hatch").first().click());
  const scale = async (): Promise<number> => Number(/^scale = (.*)/m.exec(await visit.sceneText())?.[1]);
  const usualScale = await scale();
  await visit.tab("Look");
  const set = (label: string, value: string) => visit.after(() => page.getByLabel(label, { exact: true }).fill(value));
  const reset = () => visit.after(() => visit.button("Reset the look").click());

  expect(darkness(await set("Darkness", "-1"))).toBeLessThan(0.8 * darkness(usual));
  expect((await reset()).data.equals(usual.data)).toBe(true);
  expect(darkness(await set("Contrast", "1"))).toBeLessThan(0.85 * darkness(usual));
  const bare = await visit.after(() => page.getByLabel("Outline").uncheck());
  expect(darkness(await visit.after(() => page.getByLabel("Cast shadows").check()))).toBeGreaterThan(darkness(bare));
  await set("Paper", "#ffeecc");
  const coloured = await set("Ink", "#0000ff");
  expect([...coloured.data.subarray(0, 3)]).toEqual([255, 238, 204]);
  expect(coloured.data.every((value, index) => index % 4 !== 2 || value >= 200)).toBe(true);
  await set("Angle", "45");
  await visit.after(() => page.getByLabel("Direction").selectOption("in level slices"));
  await set("Size", "1");
  expect(await visit.sceneText()).toMatch(/outline = false[^]*field = "sections"\nangle = 45/);
  expect((await scale()) / usualScale).toBeCloseTo(2, 3);
});
