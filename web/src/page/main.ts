/** Starts the page. */

import type { Catalogue } from "../settings.js";
import { attachControls } from "./controls.js";
import { attachCrop } from "./crop.js";
import { element } from "./dom.js";
import { attachDownloads, attachInputs } from "./files.js";
import { attachGallery } from "./gallery.js";
import { attachLight, attachView } from "./gestures.js";
import { Pad } from "./pad.js";
import { Session } from "./session.js";
import { Sheet } from "./sheet.js";
import { showAlert, showIdle } from "./status.js";
import { attachTabs } from "./tabs.js";
import { Store } from "./work.js";

async function restore(store: Store, sheet: Sheet) {
  const work = await store.open();
  if (work.still) await sheet.showStill(work.still);
  else sheet.showPoster();
  return work;
}

async function start(): Promise<void> {
  const sheet = new Sheet();
  const store = new Store(() => showAlert("The browser would not keep your work, so a reload will not bring it back."));
  const [work, module, catalogue] = await Promise.all([
    restore(store, sheet),
    WebAssembly.compileStreaming(fetch("core/engrain_bg.wasm")),
    fetch("catalogue.json").then((response) => response.json() as Promise<Catalogue>),
  ]);
  const session = new Session(work, store, sheet, module);
  attachView(session, sheet.area);
  attachLight(session);
  attachGallery(session, catalogue);
  attachControls(session);
  attachCrop(session);
  attachInputs(session);
  attachDownloads(session);
  new Pad(session);
  element("steps", HTMLElement).inert = false;
}

attachTabs();
try {
  await start();
} catch (error) {
  showIdle();
  showAlert(
    `engrain could not start. It needs a recent browser, and a connection on the first visit. (${String(error)})`,
  );
}
// Without it the page still works, but not offline.
if ("serviceWorker" in navigator) navigator.serviceWorker.register("offline.js").catch(console.warn);
