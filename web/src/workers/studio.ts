/** The worker that grows drawings, one job at a time. Its helper threads run this file too. */

import { Studio, cancelAddress, help, measureSample, startThreads } from "../core/engrain.js";
import type { FromStudio, Job, Output, Source, Subject, ToStudio } from "../messages.js";
import type { Framing, Pair } from "../settings.js";
import { type Host, startCore } from "./core.js";

/** In milliseconds: progress within a stage is told no more often than this. */
const BETWEEN_REPORTS = 60;

let studio: Studio;
/** The ids of what the studio holds. */
const held = { model: "", sample: "" };
let panic: string | null = null;
let lastReport = { stage: "", time: 0 };

function say(message: FromStudio, transfer: Transferable[] = []): void {
  postMessage(message, transfer);
}

const host: Host = {
  progress(stage, fraction) {
    const time = performance.now();
    if (stage === lastReport.stage && time < lastReport.time + BETWEEN_REPORTS) return;
    lastReport = { stage, time };
    say({ kind: "progress", stage, fraction });
  },
  panicked(message) {
    panic = message;
  },
};

function bytesOf(blob: Blob): Uint8Array {
  return new Uint8Array(new FileReaderSync().readAsArrayBuffer(blob));
}

function blobOf(bytes: Uint8Array): Blob {
  return new Blob([bytes as Uint8Array<ArrayBuffer>]);
}

async function fetchBuiltIn(name: string): Promise<Uint8Array> {
  const response = await fetch(new URL(`../models/${name}.obj`, import.meta.url)).catch(() => null);
  if (!response?.ok) throw new Error(`${name}: could not be loaded; check the connection, and choose it again`);
  return new Uint8Array(await response.arrayBuffer());
}

async function holdModel(model: Source): Promise<void> {
  if (held.model === model.id) return;
  const files = model.files.map(({ name, blob }) => ({ name, bytes: bytesOf(blob) }));
  for (const { name, bytes } of files) studio.addFile(name, bytes);
  if (files.length > 0) studio.openModel(model.name);
  else studio.openBuiltIn(model.name, await fetchBuiltIn(model.name));
  held.model = model.id;
}

/** Gives the settings as the core takes them. */
async function hold({ model, sample, settings }: Subject): Promise<string> {
  await holdModel(model);
  // Those of the model were told when it was first opened.
  studio.takeNotices();
  if (sample && held.sample !== sample.id) {
    for (const { name, blob } of sample.files) studio.setSample(name, bytesOf(blob));
    held.sample = sample.id;
  }
  return JSON.stringify(settings);
}

async function outputOf({ kind, input }: Job): Promise<Output> {
  switch (kind) {
    case "frame":
      await holdModel(input.model);
      return JSON.parse(studio.frame(new Float64Array(input.up ?? []), ...input.angles)) as Framing;
    case "measure":
      return [...measureSample(input.name, bytesOf(input.blob))] as Pair;
    case "still":
      return blobOf(studio.still(await hold(input), ...input.size));
    case "choose":
      return studio.choose(await hold(input), ...input.place);
    case "pack":
      return (studio.pack(input.again)?.buffer ?? null) as ArrayBuffer | null;
    case "file":
      return blobOf(studio.file(await hold(input), input.name));
    case "scene":
      return blobOf(studio.scene(await hold(input), input.name));
  }
}

async function obey(message: ToStudio): Promise<void> {
  if (message.kind === "help") {
    startCore(message.module, host, message.memory);
    help();
  } else if (message.kind === "start") {
    const memory = startCore(message.module, host);
    if (crossOriginIsolated) say({ kind: "shared", memory, cancelAddress: cancelAddress() });
    startThreads(message.threads);
    studio = new Studio();
    say({ kind: "started" });
  } else {
    studio.takeNotices();
    const output = await outputOf(message);
    say({ kind: "done", output, notices: studio.takeNotices() }, output instanceof ArrayBuffer ? [output] : []);
  }
}

addEventListener("message", ({ data }: MessageEvent<ToStudio>) => {
  obey(data).catch((error: unknown) => {
    // The library's own errors are plain ones. Any other has cut the module short, and left it in no known state.
    const isOwn = error instanceof Error && error.name === "Error";
    const isOfMemory = error instanceof RangeError || String(error).includes("unreachable");
    say(
      isOwn
        ? { kind: "failed", message: error.message }
        : { kind: "crashed", panic: panic ?? (isOfMemory ? null : String(error)) },
    );
  });
});
