/** What the page says beside the drawing: progress, notices and failures. */

import { create, element, onClick } from "./dom.js";
import { Cancelled, Crashed } from "./studio.js";

const [sheet, progress] = [element("sheet", HTMLElement), element("progress", HTMLProgressElement)];
const [alert, alertText] = [element("alert", HTMLElement), element("alert-text", HTMLElement)];
const [stage, notices] = [element("stage-name", HTMLElement), element("notices", HTMLElement)];

/** The library's notice of what a plot takes begins so. */
const OF_PLOT = /^plot\.(svg|pdf): /;

/** Whether the failure that is shown is over once something has been drawn. */
let isUntilDrawn = false;

/** A message of the library's, without its advice on flags, which the page does not have. */
export function withoutFlags(message: string): string {
  const [first = "", ...rest] = message.replace(/raise --spacing.*/, "raise Size, under Look").split("; ");
  const kept = rest.filter((clause) => !/(^|\s)--[a-z]/.test(clause));
  const unflagged = first.replace(/(^|\s)--relief/g, "$1A relief").replace(/(^|\s)--(?=[a-z])/g, "$1");
  return [unflagged, ...kept].join("; ");
}

export function isBusy(): boolean {
  return sheet.ariaBusy === "true";
}

export function showBusy(): void {
  sheet.ariaBusy = "true";
  showProgress("starting", 0);
}

export function showIdle(): void {
  sheet.ariaBusy = "false";
}

export function showProgress(name: string, fraction: number): void {
  stage.textContent = `${name}…`;
  if (fraction > 0) progress.value = fraction;
  else progress.removeAttribute("value");
}

export function showNotices(messages: string[]): void {
  const others = [...new Set(messages)].filter((message) => !OF_PLOT.test(message));
  notices.replaceChildren(...others.map((message) => create("li", {}, withoutFlags(message))));
}

export function showDrawn(messages: string[]): void {
  if (isUntilDrawn) dismiss();
  showNotices(messages);
  const effort = messages.find((message) => OF_PLOT.test(message));
  element("plot-time", HTMLElement).textContent = effort ? `${effort.replace(OF_PLOT, "")}.` : "";
}

export function showAlert(message: string, untilDrawn = false): void {
  [alertText.textContent, alert.hidden, isUntilDrawn] = [message, false, untilDrawn];
}

/** Says why the work on the file `name` failed, unless it was only cancelled. */
export function showFailure(error: unknown, name: string, untilDrawn = false): void {
  if (error instanceof Cancelled) return;
  let message = withoutFlags(error instanceof Error ? error.message : String(error));
  if (error instanceof Crashed) {
    message =
      error.panic === null
        ? `${name}: this is too large for the browser's memory. Try a lighter model, larger marks or a smaller picture.`
        : `The drawing of ${name} stopped on a fault. Your work is kept, and any change tries again. (${error.panic})`;
  }
  showAlert(message, untilDrawn);
}

export function showLostEasel(forGood: boolean): void {
  showAlert(
    forGood
      ? "The graphics device cannot draw this here, so the model is redrawn each time you pause in turning it."
      : "The browser took the graphics device away. The drawing is safe, and turning it works again in a moment.",
  );
}

export function dismiss(): void {
  alert.hidden = true;
}

onClick("dismiss", dismiss);
