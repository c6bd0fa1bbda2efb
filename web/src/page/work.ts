/** Everything that the user has chosen, and its keeping in the browser between visits. */

import type { Source, Subject } from "../messages.js";
import { type Box, FIRST_MODEL, FIRST_SETTINGS, type Framing, type Pair, type Settings } from "../settings.js";
import { type Stroke, patchSvg } from "./patch.js";

export interface Model {
  source: Source;
  /** The name of the axis that is up, if the user has said. */
  up: string | null;
  notices: string[];
}

export interface Photo {
  source: Source;
  size: Pair;
  crop: Box | null;
}

export interface Work {
  /** Their style or sample is a built-in, which is drawn unless the `hand` is the user's own. */
  settings: Settings;
  hand: "built-in" | "pad" | "photo";
  model: Model;
  /** There is none until the model has been read. */
  framing: Framing | null;
  photo: Photo | null;
  strokes: Stroke[];
  /** The last drawing, which is shown while the next is grown. */
  still: Blob | null;
}

/** A later one must migrate what this one stored. */
const VERSION = 1;
const STORE = "work";

export function builtInModel(name: string): Source {
  return { id: name, name, files: [] };
}

function firstWork(): Work {
  const model = { source: builtInModel(FIRST_MODEL), up: null, notices: [] };
  return {
    settings: { ...FIRST_SETTINGS },
    hand: "built-in",
    model,
    framing: null,
    photo: null,
    strokes: [],
    still: null,
  };
}

/** What a job needs to draw `work`. */
export function subjectOf(work: Work, framing: Framing): Subject {
  const model = work.model.source;
  const own = (sample: Source, about: Partial<Settings>): Subject => {
    return { model, sample, settings: { ...work.settings, framing, style: null, sample: sample.name, ...about } };
  };
  if (work.hand === "photo" && work.photo) return own(work.photo.source, { crop: work.photo.crop });
  if (work.hand === "pad") {
    const [svg, name] = [patchSvg(work.strokes), "patch.svg"];
    return own({ id: svg, name, files: [{ name, blob: new Blob([svg]) }] }, { strokes: work.strokes.length });
  }
  return { model, sample: null, settings: { ...work.settings, framing } };
}

function settled<Value>(request: IDBRequest<Value>): Promise<Value> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error ?? new Error("not stored"));
  });
}

/** Each part of the work has a record of its own, so that moving a slider does not write the model again. */
export class Store {
  private database: IDBDatabase | null = null;

  constructor(private readonly onFailure: () => void) {}

  async open(): Promise<Work> {
    const work = firstWork();
    try {
      const opening = indexedDB.open("engrain", VERSION);
      opening.onupgradeneeded = () => opening.result.createObjectStore(STORE);
      this.database = await settled(opening);
      const store = this.database.transaction(STORE).objectStore(STORE);
      const read = async ([part, first]: [string, unknown]) => [
        part,
        (await settled<unknown>(store.get(part))) ?? first,
      ];
      const kept = Object.fromEntries(await Promise.all(Object.entries(work).map(read))) as Work;
      return { ...kept, settings: { ...work.settings, ...kept.settings } };
    } catch {
      this.onFailure();
      return work;
    }
  }

  save(parts: Partial<Work>): void {
    try {
      const transaction = this.database?.transaction(STORE, "readwrite");
      if (!transaction) return;
      transaction.onabort = this.onFailure;
      for (const [part, value] of Object.entries(parts)) transaction.objectStore(STORE).put(value, part);
      // The page may be closing.
      transaction.commit();
    } catch {
      this.onFailure();
    }
  }
}
