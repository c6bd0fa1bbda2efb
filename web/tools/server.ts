/** A server for `dist`, on this machine alone. */

import { readFile } from "node:fs/promises";
import { type Server, createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";

const TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".css": "text/css",
  ".js": "text/javascript",
  ".json": "application/json",
  ".wasm": "application/wasm",
  ".svg": "image/svg+xml",
  ".png": "image/png",
  ".woff2": "font/woff2",
};

/** A page may have threads only with these. */
const ISOLATING = { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" };

/** A `port` of 0 is any that is free. Unless it `isolates`, it is like a plain static host. */
export async function serve(port: number, isolates: boolean): Promise<{ server: Server; url: string }> {
  const server = createServer((request, response) => {
    // Parsing takes out every `..`, so the path stays within the folder.
    const path = new URL(`http://localhost${request.url ?? "/"}`).pathname.replace(/\/$/, "/index.html");
    const headers = { "Content-Type": TYPES[extname(path)] ?? "text/plain", ...(isolates ? ISOLATING : {}) };
    readFile(join("dist", path)).then(
      (contents) => response.writeHead(200, headers).end(contents),
      () => response.writeHead(404).end(),
    );
  });
  await new Promise<void>((resolve, reject) => server.once("error", reject).listen(port, "127.0.0.1", resolve));
  return { server, url: `http://localhost:${(server.address() as AddressInfo).port}/` };
}
