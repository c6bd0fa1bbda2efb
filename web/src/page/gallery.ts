/** The thumbnails of the built-in models, styles and samples. */

import type { Catalogue, Settings } from "../settings.js";
import { create, element } from "./dom.js";
import type { Session } from "./session.js";
import { type Work, builtInModel } from "./work.js";

export function attachGallery(session: Session, { models, styles, samples }: Catalogue): void {
  const add = (shelf: string, file: string, choose: (name: string) => void, chosen: (work: Work) => string | null) => {
    const name = file.replace(/\.\w+$/, "");
    const picture = create("img", { src: `pictures/${shelf}/${file}`, alt: "", loading: "lazy", draggable: false });
    const label = create("span", {}, name.replaceAll("-", " "));
    const button = create("button", { type: "button", value: name, onclick: () => choose(name) }, picture, label);
    element(shelf, HTMLElement).append(button);
    session.watch((work) => (button.ariaPressed = String(chosen(work) === name)));
  };
  const use = (settings: Partial<Settings>): void => {
    session.change({ hand: "built-in", settings: { ...session.work.settings, ...settings } });
  };
  const useModel = (name: string): void => void session.openModel(builtInModel(name));
  // Its lines are much of a style, and all of one.
  const useStyle = (style: string): void => use({ style, outline: true });
  const useSample = (sample: string): void => use({ style: null, sample });
  const styleOf = ({ hand, settings }: Work) => (hand === "built-in" ? settings.style : null);
  const sampleOf = ({ hand, settings }: Work) => (hand === "built-in" && !settings.style ? settings.sample : null);

  for (const name of models) add("models", `${name}.png`, useModel, (work) => work.model.source.id);
  for (const name of styles) add("styles", `${name}.png`, useStyle, styleOf);
  for (const file of samples) add("samples", file, useSample, sampleOf);
}
