/** The page's side of the worker that draws the model while it turns. */

import type { FromEasel, ToEasel } from "../messages.js";
import type { Framed, Framing, Pair } from "../settings.js";

/** A device that has failed this often is left alone. */
const MOST_FAILURES = 3;
/** In milliseconds: the time in which the model settles into a new framing. */
const GLIDE = 160;

export interface EaselEvents {
  drawn(picture: ImageBitmap): void;
  /** It has lost its artwork. Unless that is `forGood`, it can be loaded again. */
  lost(forGood: boolean): void;
}

export class Easel {
  private worker: Worker | null = null;
  private failures = 0;
  private isLoaded = false;
  private isDrawing = false;
  private gliding = 0;
  /** Only the latest frame that was asked for is drawn. */
  private wanted: ToEasel | null = null;

  constructor(
    private readonly module: WebAssembly.Module,
    private readonly events: EaselEvents,
  ) {}

  get isUsable(): boolean {
    return this.failures < MOST_FAILURES;
  }

  get isEmpty(): boolean {
    return !this.isLoaded;
  }

  load(packed: ArrayBuffer): void {
    this.worker ??= this.start();
    this.worker.postMessage({ kind: "load", packed } satisfies ToEasel, [packed]);
    this.isLoaded = true;
    this.advance();
  }

  /** Makes way for another model, with which it may fare better. */
  clear(): void {
    [this.isLoaded, this.wanted, this.failures] = [false, null, 0];
  }

  /** Draws this model no more. */
  giveUp(): void {
    this.fail(false);
  }

  draw(settings: Framed, size: Pair): void {
    cancelAnimationFrame(this.gliding);
    this.wanted = { kind: "draw", settings, size };
    this.advance();
  }

  /** Moves from the framing of `settings` to another. */
  glide(settings: Framed, to: Framing, size: Pair): void {
    const [from, start] = [settings.framing, performance.now()];
    const step = (): void => {
      const share = Math.min((performance.now() - start) / GLIDE, 1);
      const between = <List extends number[]>(a: List, b: List): List =>
        a.map((value, axis) => value + ((b[axis] ?? value) - value) * share * (2 - share)) as List;
      const framing = { ...to, centre: between(from.centre, to.centre), extent: between(from.extent, to.extent) };
      this.draw({ ...settings, framing }, size);
      if (share < 1) this.gliding = requestAnimationFrame(step);
    };
    step();
  }

  private advance(): void {
    if (this.isDrawing || !this.isLoaded || !this.wanted) return;
    this.worker?.postMessage(this.wanted);
    [this.isDrawing, this.wanted] = [true, null];
  }

  private start(): Worker {
    const worker = new Worker(new URL("../workers/easel.js", import.meta.url), { type: "module", name: "easel" });
    const hear = (message: FromEasel): void => {
      if (worker !== this.worker) return;
      this.isDrawing = false;
      if (message.kind === "failed") {
        this.fail(message.started);
        return;
      }
      this.events.drawn(message.picture);
      this.advance();
    };
    worker.addEventListener("message", ({ data }: MessageEvent<FromEasel>) => hear(data));
    worker.addEventListener("error", () => hear({ kind: "failed", started: true }));
    worker.postMessage({ kind: "start", module: this.module } satisfies ToEasel);
    return worker;
  }

  private fail(hadStarted: boolean): void {
    this.worker?.terminate();
    [this.worker, this.isLoaded, this.isDrawing] = [null, false, false];
    this.failures = hadStarted ? this.failures + 1 : MOST_FAILURES;
    this.events.lost(!this.isUsable);
  }
}
