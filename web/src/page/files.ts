/** Files that come in, by a chooser, a drop or the clipboard; and files that are taken home. */

import type { NamedBlob, Source } from "../messages.js";
import { create, element, onClick } from "./dom.js";
import type { Session } from "./session.js";
import { showAlert } from "./status.js";
import { showTab } from "./tabs.js";

/** In mebibytes. A model's is a quarter of what WebAssembly can address, and a sample's is the library's. */
const LIMITS = { model: 1024, sample: 64 };
/** In a dropped folder. */
const MOST_FILES = 10_000;
/** Those that the library does not read are here too, so that they get its advice. */
const PICTURE = /\.(svgz?|png|jpe?g|gif|webp|tiff?|bmp|heic|avif|pdf)$/i;
const MODEL = /\.(zip|gltf|glb|3mf|obj|ply|stl|off|fbx)$/i;
/** In milliseconds: how long a download has to begin. */
const DOWNLOAD_TIME = 60_000;

function named(files: Iterable<File>): NamedBlob[] {
  return Array.from(files, (file) => ({ name: file.name, blob: file }));
}

/** The files are copied, since a `File` cannot be read once it has changed on the disk. */
async function sourceOf(name: string, files: NamedBlob[], limit: number): Promise<Source | null> {
  if (files.reduce((sum, { blob }) => sum + blob.size, 0) > limit * 2 ** 20) {
    showAlert(`${name}: is larger than the page's limit of ${limit} MiB`);
    return null;
  }
  try {
    const copied = async (file: NamedBlob) => ({ ...file, blob: await new Response(file.blob.stream()).blob() });
    return { id: `${Date.now()} ${Math.random()}`, name, files: await Promise.all(files.map(copied)) };
  } catch {
    showAlert(`${name}: cannot be read`);
    return null;
  }
}

async function openModel(session: Session, files: NamedBlob[]): Promise<void> {
  const main = files.find(({ name }) => MODEL.test(name)) ?? files[0];
  const source = main && (await sourceOf(main.name, files, LIMITS.model));
  if (source) await session.openModel(source);
}

async function openPhoto(session: Session, file: NamedBlob | undefined): Promise<void> {
  if (!file) return;
  const name = file.name.replace(/.*[/\\]/, "");
  const source = await sourceOf(name, [{ ...file, name }], LIMITS.sample);
  if (!source?.files[0]) return;
  await session.openPhoto(source, source.files[0]);
  showTab("hand");
  element("photo", HTMLElement).scrollIntoView({ block: "nearest" });
}

/** A picture alone is a sample. Beside a model it is a texture. */
function open(session: Session, files: NamedBlob[]): Promise<void> {
  return files.every(({ name }) => PICTURE.test(name)) ? openPhoto(session, files[0]) : openModel(session, files);
}

/** Adds to `found` the file that `entry` is, or all those within it. */
async function gather(entry: FileSystemEntry, found: NamedBlob[]): Promise<void> {
  if (found.length >= MOST_FILES) throw new Error(`holds more than the limit of ${MOST_FILES} files`);
  if (entry.isFile) {
    const blob = await new Promise<File>((...ends) => (entry as FileSystemFileEntry).file(...ends));
    found.push({ name: entry.fullPath.slice(1), blob });
    return;
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const nextBatch = () => new Promise<FileSystemEntry[]>((...ends) => reader.readEntries(...ends));
  for (let batch = await nextBatch(); batch.length > 0; batch = await nextBatch()) {
    for (const inner of batch) await gather(inner, found);
  }
}

async function openDropped(session: Session, { items, files }: DataTransfer): Promise<void> {
  const entries = Array.from(items, (item) => item.webkitGetAsEntry()).filter((entry) => entry !== null);
  const folder = entries.find((entry) => entry.isDirectory);
  const found = folder ? [] : named(files);
  try {
    for (const entry of folder ? entries : []) await gather(entry, found);
  } catch (error) {
    showAlert(`${folder?.name ?? ""}: ${error instanceof Error ? error.message : "cannot be read"}`);
    return;
  }
  await open(session, found);
}

async function openClipboard(session: Session): Promise<void> {
  try {
    for (const item of await navigator.clipboard.read()) {
      if (!item.types.includes("image/png")) continue;
      await openPhoto(session, { name: "pasted.png", blob: await item.getType("image/png") });
      return;
    }
    showAlert("The clipboard holds no picture.");
  } catch {
    showAlert("The browser did not let the page read the clipboard. Press Ctrl+V or ⌘V instead.");
  }
}

export function attachInputs(session: Session): void {
  const onChoice = (id: string, action: (files: NamedBlob[]) => Promise<void>): void => {
    const input = element(id, HTMLInputElement);
    input.addEventListener("change", () => {
      void action(named(input.files ?? []));
      // The same file may be chosen again.
      input.value = "";
    });
  };
  onChoice("model-files", (files) => openModel(session, files));
  for (const id of ["photo-file", "photo-camera"]) onChoice(id, ([file]) => openPhoto(session, file));
  onClick("paste", () => openClipboard(session));

  addEventListener("paste", ({ clipboardData }) => {
    const text = clipboardData?.getData("text/plain") ?? "";
    const drawing = text.includes("<svg") ? [{ name: "pasted.svg", blob: new Blob([text]) }] : [];
    void open(session, clipboardData?.files.length ? named(clipboardData.files) : drawing);
  });
  addEventListener("dragover", (event) => {
    event.preventDefault();
    document.body.classList.toggle("dropping", event.dataTransfer?.types.includes("Files"));
  });
  addEventListener("dragleave", () => document.body.classList.remove("dropping"));
  addEventListener("drop", (event) => {
    event.preventDefault();
    document.body.classList.remove("dropping");
    if (event.dataTransfer) void openDropped(session, event.dataTransfer);
  });
}

/** What a saved scene writes, for each medium. */
const OUTPUTS = { picture: "drawing.png", plot: "plot.svg", relief: "relief.3mf" };

/** Makes the file `name`, or with none the scene, and hands it to the browser under the model's name. */
async function takeHome(session: Session, name: string): Promise<void> {
  const { model, settings } = session.work;
  const blob = await (name ? session.make("file", name) : session.make("scene", OUTPUTS[settings.medium]));
  if (!blob) return;
  const stem = model.source.name.replace(/.*\//, "").replace(/\.[^.]*$/, "");
  const link = create("a", { href: URL.createObjectURL(blob), download: `${stem}-${name || "scene.zip"}` });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), DOWNLOAD_TIME);
}

export function attachDownloads(session: Session): void {
  for (const button of document.querySelectorAll<HTMLElement>("[data-file]")) {
    button.addEventListener("click", () => void takeHome(session, button.dataset.file ?? ""));
  }
}
