/** The work, and what follows from each change to it: it is kept, shown and drawn again. */

import type { NamedBlob, Source } from "../messages.js";
import { type Framing, type Pair, type Settings, USUAL_VIEW, type Vector, isFitted } from "../settings.js";
import { Easel } from "./easel.js";
import type { Sheet } from "./sheet.js";
import * as status from "./status.js";
import { Cancelled, Crashed, Studio } from "./studio.js";
import { printableUnit } from "./units.js";
import { type Model, type Store, type Work, subjectOf } from "./work.js";

/** In milliseconds: how long after a change it is drawn, so that a slider on its way asks for nothing. */
const SETTLING = 90;
/** The same after the view has moved, since a wheel or a key comes in steps. */
const VIEW_SETTLING = 300;

const AXES: Record<string, Vector> = {
  x: [1, 0, 0],
  y: [0, 1, 0],
  z: [0, 0, 1],
  "-x": [-1, 0, 0],
  "-y": [0, -1, 0],
  "-z": [0, 0, -1],
};

export class Session {
  private readonly studio: Studio;
  private readonly easel: Easel;
  private readonly watchers: ((work: Work) => void)[] = [];
  /** It counts changes and jobs, so that a job can tell whether it is still the latest. */
  private turn = 0;
  private timer: number | undefined;
  /** The file that is being read. Changes meanwhile wait for it. */
  private opening: object | null = null;
  /** Whether the sheet should show the easel's frames, where otherwise it has a still of this very view. */
  private isMoved = false;
  private isDrawn = false;
  /** The last model that could be drawn. */
  private lastDrawn: Pick<Work, "model" | "framing"> | null = null;

  constructor(
    readonly work: Work,
    private readonly store: Store,
    private readonly sheet: Sheet,
    module: WebAssembly.Module,
  ) {
    this.studio = new Studio(module, status.showProgress);
    this.easel = new Easel(module, {
      drawn: (picture) => (this.isMoved ? sheet.showFrame(picture) : picture.close()),
      lost: (forGood) => {
        status.showLostEasel(forGood);
        if (!forGood && !status.isBusy()) this.redraw();
      },
    });
    if (work.framing) this.redraw(0);
    else void this.openModel(work.model.source);
  }

  /** Calls `watcher` now, and after every change. */
  watch(watcher: (work: Work) => void): void {
    this.watchers.push(watcher);
    watcher(this.work);
  }

  change(parts: Partial<Work>): void {
    this.keep(parts);
    this.redraw();
  }

  set(settings: Partial<Settings>): void {
    this.change({ settings: { ...this.work.settings, ...settings } });
  }

  /** Changes the view or the light, which the easel shows at once. While it is `held`, nothing is grown. */
  move(settings: Partial<Settings>, held: boolean): void {
    this.keep({ settings: { ...this.work.settings, ...settings } });
    this.isMoved = true;
    const { framing } = this.work;
    if (framing) this.easel.draw({ ...this.work.settings, framing }, this.sheet.pixels());
    // An empty easel is waiting for the job that is running. With none at all, stills are all that there is.
    if (this.easel.isEmpty && this.easel.isUsable && held) return;
    this.redraw(held && this.easel.isUsable ? Infinity : VIEW_SETTLING);
  }

  /** Draws the work after a `delay`, in place of whatever is being done. */
  redraw(delay = SETTLING): void {
    if (this.opening) return;
    this.stop();
    this.isDrawn = false;
    if (delay === Infinity) return;
    status.showBusy();
    this.timer = setTimeout(() => void this.draw(), delay);
  }

  stop(): void {
    clearTimeout(this.timer);
    [this.turn, this.opening] = [this.turn + 1, null];
    this.studio.cancel();
    status.showIdle();
  }

  /** Reads a model, and draws it if that works. */
  openModel(source: Source): Promise<void> {
    return this.open(source.name, async () => {
      const angles: Pair = [USUAL_VIEW.azimuth, USUAL_VIEW.elevation];
      const { output: framing, notices } = await this.studio.run("frame", { model: source, up: null, angles });
      return () => {
        this.easel.clear();
        const settings = { ...this.work.settings, ...USUAL_VIEW, unit: printableUnit(framing.length), faces: [] };
        this.keep({ model: { source, up: null, notices }, framing, settings });
      };
    });
  }

  /** Reads a picture or a drawing, and draws with it if that works. */
  openPhoto(source: Source, file: NamedBlob): Promise<void> {
    return this.open(source.name, async () => {
      const { output: size } = await this.studio.run("measure", file);
      return () => this.keep({ hand: "photo", photo: { source, size, crop: null } });
    });
  }

  /** Chooses the face of a relief that is at `place`, in shares of the sheet; or gives it up. */
  async choose(place: Pair): Promise<void> {
    const { framing, settings } = this.work;
    if (this.opening || !framing || settings.medium !== "relief") return;
    const turn = this.begin();
    const job = this.studio.run("choose", { ...subjectOf(this.work, framing), place });
    const done = await job.catch((error: unknown) => status.showFailure(error, this.work.model.source.name));
    if (turn === this.turn) this.set(done ? { faces: done.output } : {});
  }

  /** The file `name` of the drawing; or a zip of the scene, which has that as its output. */
  async make(kind: "file" | "scene", name: string): Promise<Blob | null> {
    if (this.opening) return null;
    const turn = this.begin();
    try {
      const subject = subjectOf(this.work, await this.reframed());
      if (turn !== this.turn) return null;
      const { output, notices } = await this.studio.run(kind, { ...subject, name });
      status.showNotices(notices);
      return output;
    } catch (error) {
      status.showFailure(error, name);
      return null;
    } finally {
      if (turn === this.turn) status.showIdle();
      if (turn === this.turn && !this.isDrawn) this.redraw();
    }
  }

  private keep(parts: Partial<Work>): void {
    Object.assign(this.work, parts);
    this.store.save(parts);
    for (const watcher of this.watchers) watcher(this.work);
  }

  private begin(): number {
    this.stop();
    status.showBusy();
    return this.turn;
  }

  /** `read` gives the change to make, which is made only if nothing else has been opened since. */
  private async open(name: string, read: () => Promise<() => void>): Promise<void> {
    this.begin();
    status.dismiss();
    const opening = (this.opening = {});
    const apply = await read().catch((error: unknown) => status.showFailure(error, name));
    if (opening !== this.opening) return;
    apply?.();
    this.opening = null;
    this.redraw(0);
  }

  private async draw(): Promise<void> {
    const [{ model, settings }, turn] = [this.work, this.turn];
    try {
      const framing = await this.reframed();
      if (turn !== this.turn) return;
      const subject = subjectOf(this.work, framing);
      const { output, notices } = await this.studio.run("still", { ...subject, size: this.sheet.room() });
      if (turn !== this.turn) return;
      // The view may have moved on while an empty easel waited for this.
      this.isDrawn = settings === this.work.settings;
      [this.isMoved, this.lastDrawn] = [!this.isDrawn, { model, framing }];
      this.store.save({ still: output });
      await this.sheet.showStill(output);
      status.showDrawn(notices);
    } catch (error) {
      if (turn === this.turn) this.fail(error, model);
      return;
    }
    if (turn !== this.turn) return;
    status.showIdle();
    if (this.easel.isUsable) await this.loadEasel(model);
  }

  /** The model fills the sheet from whichever side it is seen, until it has been zoomed or slid. */
  private async reframed(): Promise<Framing> {
    const [{ model, settings, framing: last }, turn] = [this.work, this.turn];
    if (last && !isFitted(settings)) return last;
    const [up, angles] = [AXES[model.up ?? ""] ?? null, [settings.azimuth, settings.elevation] satisfies Pair];
    const { output: framing } = await this.studio.run("frame", { model: model.source, up, angles });
    if (turn !== this.turn) return framing;
    this.keep({ framing });
    if (this.isMoved && last) this.easel.glide({ ...settings, framing: last }, framing, this.sheet.pixels());
    return framing;
  }

  private async loadEasel(model: Model): Promise<void> {
    try {
      const { output } = await this.studio.run("pack", { again: this.easel.isEmpty });
      if (output && model.source === this.work.model.source) this.easel.load(output);
    } catch (error) {
      if (!(error instanceof Cancelled)) this.easel.giveUp();
    }
  }

  /** A new model that the worker cannot survive gives way to the last. */
  private fail(error: unknown, model: Model): void {
    status.showIdle();
    const last = error instanceof Crashed && this.lastDrawn?.model.source !== model.source ? this.lastDrawn : null;
    status.showFailure(error, model.source.name, last === null);
    if (last) this.change(last);
  }
}
