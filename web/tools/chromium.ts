/** How the tests and the benchmark start a browser. */

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

import type { LaunchOptions } from "@playwright/test";

function installed(): string {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const found = names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  if (!found) throw new Error("Chromium is not on the PATH. Install it, or name it in CHROMIUM.");
  return found;
}

export const launchOptions: LaunchOptions = {
  executablePath: process.env.CHROMIUM ?? installed(),
  // The last lets WebGL run on the processor where there is no graphics card.
  args: ["--disable-quic", "--disable-background-networking", "--enable-unsafe-swiftshader"],
};
