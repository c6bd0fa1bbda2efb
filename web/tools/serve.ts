/** Serves the page: `serve [PORT]`. */

import { serve } from "./server.js";

const port = Number(process.argv[2] ?? 8000);
try {
  console.log(`engrain is at ${(await serve(port, true)).url}`);
} catch (error) {
  console.error(`Port ${port} cannot be used; give another after "serve". (${String(error)})`);
  process.exitCode = 1;
}
