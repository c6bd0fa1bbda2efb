/** Starts the WebAssembly module in a worker. */

import { initSync } from "../core/engrain.js";

/** What the module calls; see `web/core/src/progress.rs`. */
export interface Host {
  progress(stage: string, fraction: number): void;
  panicked(message: string): void;
}

/** In pages of 64 KiB: enough for the module's own data and stack. */
const FIRST_PAGES = 512;
/** The most that it may grow to. A browser reserves all of that at once, and a phone's may refuse the first few. */
const MOST_PAGES = [65536, 32768, 16384, 8192];
/** In bytes: twice what a thread of the command has. */
const STACK = 4 << 20;

function newMemory(): WebAssembly.Memory {
  for (const maximum of MOST_PAGES) {
    try {
      return new WebAssembly.Memory({ initial: FIRST_PAGES, maximum, shared: true });
    } catch {
      // The next is smaller.
    }
  }
  throw new RangeError("no memory");
}

/** Given the `memory` of another worker, this becomes one more thread of that. */
export function startCore(module: WebAssembly.Module, host: Host, memory = newMemory()): WebAssembly.Memory {
  Object.assign(globalThis, { engrainHost: host });
  initSync({ module, memory, thread_stack_size: STACK });
  return memory;
}
