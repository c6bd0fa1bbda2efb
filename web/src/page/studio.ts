/** The page's side of the worker that grows drawings: one job at a time, each of which cancels the last. */

import type { FromStudio, Job, Jobs, ToStudio } from "../messages.js";

/** Growth gains little from more threads than this. */
const MOST_THREADS = 8;
/**
 * In milliseconds: a cancelled job that has not stopped is given as long as a new worker would take to catch up, within
 * these bounds. Then its worker is ended.
 */
const GRACE = { least: 300, most: 2000 };

export class Cancelled extends Error {}

/** The worker died. With no `panic`, its memory ran out. */
export class Crashed extends Error {
  constructor(readonly panic: string | null) {
    super("crashed");
  }
}

export interface Outcome<Kind extends keyof Jobs> {
  output: Jobs[Kind][1];
  notices: string[];
}

interface Task {
  job: Job;
  resolve: (outcome: Outcome<keyof Jobs>) => void;
  reject(error: Error): void;
  since: number;
  /** The timer that ends its worker, once it has been cancelled. */
  deadline?: number;
}

export class Studio {
  /** The studio, then its helpers. */
  private workers: Worker[] = [];
  private isReady = false;
  /** A byte of the worker's memory, if the page may share that. */
  private cancelFlag: Uint8Array | null = null;
  private running: Task | null = null;
  private waiting: Task | null = null;
  private longestJob = 0;
  private threads = crossOriginIsolated ? Math.min(navigator.hardwareConcurrency, MOST_THREADS) : 1;

  constructor(
    private readonly module: WebAssembly.Module,
    private readonly onProgress: (stage: string, fraction: number) => void,
  ) {}

  /** Fails with `Cancelled`, with `Crashed`, or with the library's own error. */
  run<Kind extends keyof Jobs>(kind: Kind, input: Jobs[Kind][0]): Promise<Outcome<Kind>> {
    this.cancel();
    return new Promise((resolve, reject) => {
      this.waiting = { job: { kind, input } as Job, resolve: resolve as Task["resolve"], reject, since: 0 };
      this.advance();
    });
  }

  /** A job that is nearly done may finish all the same. */
  cancel(): void {
    this.waiting?.reject(new Cancelled());
    this.waiting = null;
    if (!this.running || this.running.deadline !== undefined) return;
    if (this.cancelFlag) Atomics.store(this.cancelFlag, 0, 1);
    const grace = Math.min(Math.max(this.longestJob, GRACE.least), GRACE.most);
    this.running.deadline = setTimeout(() => this.end(new Cancelled()), grace);
  }

  private advance(): void {
    if (this.running || !this.waiting) return;
    if (this.workers.length === 0) this.spawn({ kind: "start", module: this.module, threads: this.threads });
    if (!this.isReady) return;
    [this.running, this.waiting] = [{ ...this.waiting, since: performance.now() }, null];
    if (this.cancelFlag) Atomics.store(this.cancelFlag, 0, 0);
    this.workers[0]?.postMessage(this.running.job);
  }

  private spawn(first: ToStudio): void {
    const worker = new Worker(new URL("../workers/studio.js", import.meta.url), { type: "module", name: first.kind });
    const hear = (message: FromStudio): void => {
      if (this.workers.includes(worker)) this.hear(message);
    };
    worker.addEventListener("message", ({ data }: MessageEvent<FromStudio>) => hear(data));
    worker.addEventListener("error", (event) => hear({ kind: "crashed", panic: event.message || "a worker failed" }));
    worker.postMessage(first);
    this.workers.push(worker);
  }

  private hear(message: FromStudio): void {
    switch (message.kind) {
      case "shared":
        this.cancelFlag = new Uint8Array(message.memory.buffer, message.cancelAddress, 1);
        while (this.workers.length < this.threads) {
          this.spawn({ kind: "help", module: this.module, memory: message.memory });
        }
        break;
      case "started":
        this.isReady = true;
        break;
      case "progress":
        if (this.running && this.running.deadline === undefined) this.onProgress(message.stage, message.fraction);
        break;
      case "done":
        this.longestJob = Math.max(this.longestJob, performance.now() - (this.running?.since ?? 0));
        this.finish()?.resolve(message);
        break;
      case "failed":
        this.fail(new Error(message.message));
        break;
      case "crashed":
        this.crash(new Crashed(message.panic));
    }
    this.advance();
  }

  private finish(): Task | null {
    const task = this.running;
    clearTimeout(task?.deadline);
    this.running = null;
    return task;
  }

  private fail(error: Error): void {
    const task = this.finish();
    task?.reject(task.deadline === undefined ? error : new Cancelled());
  }

  private crash(error: Crashed): void {
    // One that cannot start is tried once more without helpers, and then no more for this job.
    if (!this.isReady && this.threads === 1) {
      this.waiting?.reject(error);
      this.waiting = null;
    }
    if (!this.isReady) this.threads = 1;
    this.end(error);
  }

  /** Ends the workers. The next job starts new ones. */
  private end(error: Error): void {
    for (const worker of this.workers.splice(0)) worker.terminate();
    [this.isReady, this.cancelFlag, this.longestJob] = [false, null, 0];
    this.fail(error);
    this.advance();
  }
}
