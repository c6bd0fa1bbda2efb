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

function holdModel(model: Source): void {
  if (held.model === model.id) return;
  const files = model.files.map(({ name, blob }) => ({ name, bytes: bytesOf(blob) }));
  for (const { name, bytes } of files) studio.addFile(name, bytes);
  studio.openModel(model.name);
  held.model = model.id;
}

/** Gives the settings as the core takes them. */
function hold({ model, sample, settings }: Subject): string {
  holdModel(model);
  // Those of the model were told when it was first opened.
  studio.takeNotices();
  if (sample && held.sample !== sample.id) {
    for (const { name, blob } of sample.files) studio.setSample(name, bytesOf(blob));
    held.sample = sample.id;
  }
  return JSON.stringify(settings);
}

function outputOf({ kind, input }: Job): Output {
  switch (kind) {
    case "frame":
      holdModel(input.model);
      return JSON.parse(studio.frame(new Float64Array(input.up ?? []), ...input.angles)) as Framing;
    case "measure":
      return [...measureSample(input.name, bytesOf(input.blob))] as Pair;
    case "still":
      return blobOf(studio.still(hold(input), ...input.size));
    case "pack":
      return (studio.pack(input.again)?.buffer ?? null) as ArrayBuffer | null;
    case "file":
      return blobOf(studio.file(hold(input), input.name));
    case "scene":
      return blobOf(studio.scene(hold(input), input.name));
  }
}

function obey(message: ToStudio): void {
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
    const output = outputOf(message);
    say({ kind: "done", output, notices: studio.takeNotices() }, output instanceof ArrayBuffer ? [output] : []);
  }
}

addEventListener("message", ({ data }: MessageEvent<ToStudio>) => {
  try {
    obey(data);
  } catch (error) {
    // The library's own errors are plain ones. Any other has cut the module short, and left it in no known state.
    const isOwn = error instanceof Error && error.name === "Error";
    const isOfMemory = error instanceof RangeError || String(error).includes("unreachable");
    say(
      isOwn
        ? { kind: "failed", message: error.message }
        : { kind: "crashed", panic: panic ?? (isOfMemory ? null : String(error)) },
    );
  }
});
