/** The form's controls. Each that has a `name` holds the setting of that name. */

import { FITTED, type Settings, USUAL_LOOK, type Unit } from "../settings.js";
import { clamp, create, element, onClick } from "./dom.js";
import type { Session } from "./session.js";
import { withoutFlags } from "./status.js";
import { MILLIMETRES } from "./units.js";
import type { Work } from "./work.js";

type Control = HTMLInputElement | HTMLSelectElement;

/** Its value, unless that is no value. A number is kept within the control's range. */
function read(control: Control): Settings[keyof Settings] | undefined {
  if (control instanceof HTMLSelectElement) return control.value || null;
  if (control.type === "checkbox") return control.checked;
  if (control.type !== "range" && control.type !== "number") return control.value;
  const value = clamp(control.valueAsNumber, Number(control.min), Number(control.max));
  if (Number.isNaN(value)) return undefined;
  return control.step === "1" ? Math.round(value) : value;
}

function write(control: Control, value: Settings[keyof Settings]): void {
  if (control instanceof HTMLSelectElement) control.value = String(value ?? "");
  else if (control.type === "checkbox") control.checked = value === true;
  else if (control.type === "radio") control.checked = control.value === value;
  else control.value = String(value ?? control.defaultValue);
}

/** Shows what follows from the model and the settings. */
function describe({ model, framing, settings, hand, strokes }: Work): void {
  Object.assign(document.body.dataset, { medium: settings.medium, hand });
  element("model-name", HTMLElement).textContent = model.source.name;
  element("model-notices", HTMLElement).replaceChildren(
    ...model.notices.map((notice) => create("li", {}, withoutFlags(notice))),
  );
  element("up", HTMLSelectElement).value = model.up ?? "";
  element("all-faces", HTMLElement).hidden = settings.faces.length === 0;
  element("depth", HTMLInputElement).disabled = element("carved", HTMLInputElement).disabled = settings.through;
  element("use-pad", HTMLElement).hidden = hand === "pad" || strokes.length === 0;
  for (const option of element("unit", HTMLSelectElement).options) {
    const length = (framing?.length ?? 0) * MILLIMETRES[option.value as Unit];
    option.text = `${Number(length.toPrecision(3))} mm (from ${option.dataset.unit ?? ""})`;
  }
}

export function attachControls(session: Session): void {
  for (const control of document.querySelectorAll<Control>("#steps [name]")) {
    const name = control.name as keyof Settings;
    // A number is taken once it is whole, and not as it is typed.
    control.addEventListener(control.type === "number" ? "change" : "input", () => {
      session.set({ [name]: read(control) ?? (control.type === "number" ? session.work.settings[name] : null) });
    });
    let shown: Settings | null = null;
    session.watch(({ settings }) => {
      if (settings !== shown) write(control, settings[name]);
      shown = settings;
    });
  }
  for (const swatch of document.querySelectorAll<HTMLElement>("[data-ink]")) {
    const [ink = "", paper = ""] = [swatch.dataset.ink, swatch.dataset.paper];
    Object.assign(swatch.style, { color: ink, backgroundColor: paper });
    swatch.addEventListener("click", () => session.set({ ink: ink || null, paper: paper || null }));
  }
  const up = element("up", HTMLSelectElement);
  up.addEventListener("change", () => {
    const { model, settings } = session.work;
    session.change({ model: { ...model, up: up.value || null }, settings: { ...settings, ...FITTED } });
  });
  onClick("reset-look", () => session.set(USUAL_LOOK));
  onClick("all-faces", () => session.set({ faces: [] }));
  onClick("use-pad", () => session.change({ hand: "pad" }));
  onClick("stop", () => session.stop());
  session.watch(describe);
}
