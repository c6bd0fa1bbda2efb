/** A phone and a desktop, light and dark, and the keyboard alone. */

import { AxeBuilder } from "@axe-core/playwright";

import { dots } from "./models.js";
import { expect, test } from "./visit.js";

for (const viewport of [
  { width: 390, height: 750 },
  { width: 1280, height: 800 },
]) {
  test.describe(`at ${viewport.width} pixels`, () => {
    test.use({ viewport });
    test("nothing overflows, and axe finds nothing, light or dark", async ({ visit, page }) => {
      await visit.open();
      await visit.after(() => visit.choose("photo-file", { [`${"long".repeat(40)}.png`]: dots() }));
      await visit.after(() => visit.choose("model-files", { "empty.obj": "#" }));
      await expect(page.getByRole("alert")).toBeVisible();
      for (const colorScheme of ["light", "dark"] as const) {
        await page.emulateMedia({ colorScheme });
        for (const tab of ["Model", "Hand", "Look", "Take home"]) {
          await visit.tab(tab);
          const { violations } = await new AxeBuilder({ page }).analyze();
          expect(violations.map(({ id, nodes }) => [id, nodes.map(({ html }) => html)])).toEqual([]);
          const areas = page.locator("html, [role=tabpanel]");
          expect(
            await areas.evaluateAll((all) => all.filter((area) => area.scrollWidth > area.clientWidth).length),
          ).toBe(0);
        }
      }
    });
  });
}

test("the keyboard alone turns the model, moves the light, picks a style and takes it home", async ({
  visit,
  page,
}) => {
  await visit.open();
  const tabTo = async (selector: string, key = "Tab"): Promise<void> => {
    for (let presses = 0; presses < 30 && (await page.locator(`${selector}:focus`).count()) === 0; presses++) {
      await page.keyboard.press(key);
    }
    await expect(page.locator(selector)).toBeFocused({ timeout: 1000 });
  };
  for (const [selector, key] of [
    ["#sheet", "ArrowRight"],
    ["#light", "ArrowRight"],
    ["#styles [value=engraving]", "Enter"],
  ] as const) {
    await tabTo(selector);
    await visit.after(() => page.keyboard.press(key));
  }
  await tabTo("#tab-hand", "Shift+Tab");
  await page.keyboard.press("ArrowRight");
  await page.keyboard.press("ArrowRight");
  await tabTo('[data-file="drawing.svg"]');
  const download = page.waitForEvent("download");
  await page.keyboard.press("Enter");
  expect((await download).suggestedFilename()).toBe("cat-drawing.svg");
});
