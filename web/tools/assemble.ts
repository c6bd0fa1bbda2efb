/** Gathers the site in `dist`, from the compiled code, the static files, the fonts and pictures that engrain draws. */

import { createHash } from "node:crypto";
import { cpSync, mkdirSync, readFileSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join, parse, sep } from "node:path";

import { Studio, catalogue, initSync } from "../src/core/engrain.js";
import {
  type Catalogue,
  FIRST_MODEL,
  FIRST_SETTINGS,
  type Framing,
  type Settings,
  USUAL_VIEW,
} from "../src/settings.js";

const [SITE, SAMPLES, MODELS] = ["dist", "../samples", "../meshes"];
/** In pixels. */
const [THUMBNAIL, POSTER] = [224, 1000];
/** The styles that are for things that were built, each with a model that shows it. */
const SUBJECTS: Partial<Record<string, string>> = { patent: "bracket", architect: "house" };

function write(path: string, contents: string | Uint8Array): void {
  mkdirSync(dirname(join(SITE, path)), { recursive: true });
  writeFileSync(join(SITE, path), contents);
}

/** Those that the style sheet names, each with its licence. */
function copyFonts(): void {
  const css = readFileSync("static/layout.css", "utf8");
  for (const [, file = "", family = ""] of css.matchAll(/fonts\/(([a-z-]+)-latin-[^"]+)/g)) {
    write(`fonts/${file}`, readFileSync(`node_modules/@fontsource/${family}/files/${file}`));
    write(`fonts/${family}-licence.txt`, readFileSync(`node_modules/@fontsource/${family}/LICENSE`));
  }
}

function drawPictures(): void {
  Object.assign(globalThis, { engrainHost: { progress: () => undefined, panicked: console.error } });
  initSync({ module: readFileSync("build/src/core/engrain_bg.wasm") });
  const studio = new Studio();
  const picture = (model: string, settings: Partial<Settings>, side: number): Uint8Array => {
    studio.openBuiltIn(model, readFileSync(join(MODELS, `${model}.obj`)));
    const framing = JSON.parse(studio.frame(new Float64Array(), USUAL_VIEW.azimuth, USUAL_VIEW.elevation)) as Framing;
    return studio.still(JSON.stringify({ ...FIRST_SETTINGS, ...settings, framing }), side, side);
  };
  write("pictures/poster.png", picture(FIRST_MODEL, {}, POSTER));
  const { models, styles, samples } = JSON.parse(catalogue()) as Catalogue;
  for (const model of models) {
    write(`pictures/models/${model}.png`, picture(model, { style: "engraving", size: 1.3 }, THUMBNAIL));
  }
  // A style is seen from close by, where its marks can be told apart.
  for (const style of styles) {
    const subject = SUBJECTS[style];
    const view = subject ? { size: 0.6, zoom: 1.2 } : { size: 1.3, zoom: 2.4 };
    write(`pictures/styles/${style}.png`, picture(subject ?? "knot", { style, ...view }, THUMBNAIL));
  }
  const files = samples.flatMap((name) => readdirSync(SAMPLES).filter((file) => parse(file).name === name));
  for (const file of files) write(`pictures/samples/${file}`, readFileSync(join(SAMPLES, file)));
  write("catalogue.json", JSON.stringify({ models, styles, samples: files } satisfies Catalogue));
}

/** Tells the service worker what to keep. Its version changes with any of that. */
function listForOffline(): void {
  const paths = readdirSync(SITE, { recursive: true, encoding: "utf8" }).map((path) => path.replaceAll(sep, "/"));
  const files = paths.filter((path) => statSync(join(SITE, path)).isFile()).sort();
  const hash = files.reduce((hash, file) => hash.update(readFileSync(join(SITE, file))), createHash("sha256"));
  const site = { version: hash.digest("hex"), files: ["./", ...files.filter((file) => file !== "offline.js")] };
  write("offline.js", `const SITE = ${JSON.stringify(site)};\n${readFileSync(join(SITE, "offline.js"), "utf8")}`);
}

rmSync(SITE, { recursive: true, force: true });
cpSync("static", SITE, { recursive: true });
cpSync("build/src", SITE, { recursive: true, filter: (path) => !/\.(ts|tsbuildinfo)$/.test(path) });
cpSync(MODELS, join(SITE, "models"), { recursive: true, filter: (path) => path === MODELS || path.endsWith(".obj") });
copyFonts();
drawPictures();
listForOffline();
