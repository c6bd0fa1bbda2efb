/** The four steps, of which one is shown at a time. */

import { element, onArrows } from "./dom.js";

const tabs = [...document.querySelectorAll<HTMLElement>("[role=tab]")];

export function showTab(name: string): void {
  for (const tab of tabs) {
    const isShown = tab.id === `tab-${name}`;
    [tab.ariaSelected, tab.tabIndex] = [String(isShown), isShown ? 0 : -1];
    element(tab.getAttribute("aria-controls") ?? "", HTMLElement).hidden = !isShown;
  }
}

export function attachTabs(): void {
  tabs.forEach((tab, index) => {
    tab.addEventListener("click", () => showTab(tab.id.replace("tab-", "")));
    onArrows(tab, ([x]) => {
      const next = tabs.at((index + x) % tabs.length);
      next?.click();
      next?.focus();
    });
  });
}
