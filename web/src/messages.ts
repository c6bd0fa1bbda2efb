/** What the page and its workers say to each other. */

import type { Framed, Framing, Pair, Vector } from "./settings.js";

export interface NamedBlob {
  /** With `/` between its folders, if it has any. */
  name: string;
  blob: Blob;
}

/** A model, or the user's own sample. Every job carries those it needs, so that a new worker can take over from a lost one. */
export interface Source {
  /** A worker does not read again what has the same as the last. */
  id: string;
  name: string;
  /** A built-in has none. */
  files: NamedBlob[];
}

export interface Subject {
  model: Source;
  sample: Source | null;
  settings: Framed;
}

/** Each kind of job: what it is given, and what it gives. */
export interface Jobs {
  frame: [{ model: Source; up: Vector | null; angles: Pair }, Framing];
  measure: [NamedBlob, Pair];
  still: [Subject & { size: Pair }, Blob];
  choose: [Subject & { place: Pair }, string[]];
  pack: [{ again: boolean }, ArrayBuffer | null];
  file: [Subject & { name: string }, Blob];
  scene: [Subject & { name: string }, Blob];
}

export type Job = { [Kind in keyof Jobs]: { kind: Kind; input: Jobs[Kind][0] } }[keyof Jobs];

export type Output = Jobs[keyof Jobs][1];

export type ToStudio =
  | { kind: "start"; module: WebAssembly.Module; threads: number }
  | { kind: "help"; module: WebAssembly.Module; memory: WebAssembly.Memory }
  | Job;

export type FromStudio =
  | { kind: "shared"; memory: WebAssembly.Memory; cancelAddress: number }
  | { kind: "started" }
  | { kind: "progress"; stage: string; fraction: number }
  | { kind: "done"; output: Output; notices: string[] }
  | { kind: "failed"; message: string }
  /** The worker can do no more. With no `panic`, its memory has run out. */
  | { kind: "crashed"; panic: string | null };

export type ToEasel =
  | { kind: "start"; module: WebAssembly.Module }
  | { kind: "load"; packed: ArrayBuffer }
  | { kind: "draw"; settings: Framed; size: Pair };

export type FromEasel =
  | { kind: "drawn"; picture: ImageBitmap }
  /** If it had `started`, another may do better. */
  | { kind: "failed"; started: boolean };
