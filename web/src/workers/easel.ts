/** The worker that draws the model while it turns, with the library's shaders through WebGL2. */

import { Easel } from "../core/engrain.js";
import type { FromEasel, ToEasel } from "../messages.js";
import type { Framed, Pair } from "../settings.js";
import { startCore } from "./core.js";

/** As a share of the picture's height: about how far the library's outline reaches beyond the model. */
const RIM = 0.0013;
const DIAGONALS: Pair[] = [
  [1, 1],
  [1, -1],
  [-1, 1],
  [-1, -1],
];

const [model, sheet] = [new OffscreenCanvas(1, 1), new OffscreenCanvas(1, 1)];
let easel: Easel | null = null;

function say(message: FromEasel, transfer: Transferable[] = []): void {
  postMessage(message, transfer);
}

/** The model on its paper. True lines take too long for a frame, so its shifted silhouette stands in for them. */
function onPaper(settings: Framed, [width, height]: Pair): ImageBitmap {
  [sheet.width, sheet.height] = [width, height];
  const [context, picture] = [sheet.getContext("2d"), model.transferToImageBitmap()];
  if (!context) throw new Error("no canvas");
  const fill = (colour: string, blend: GlobalCompositeOperation): void => {
    Object.assign(context, { fillStyle: colour, globalCompositeOperation: blend }).fillRect(0, 0, width, height);
  };
  if (settings.outline && settings.medium !== "relief") {
    const reach = Math.max(1, Math.round(RIM * height));
    for (const [x, y] of DIAGONALS) context.drawImage(picture, x * reach, y * reach);
    fill(settings.ink ?? "black", "source-in");
  }
  context.globalCompositeOperation = "source-over";
  context.drawImage(picture, 0, 0);
  fill(settings.paper ?? "white", "destination-over");
  picture.close();
  return sheet.transferToImageBitmap();
}

function obey(message: ToEasel): void {
  if (message.kind === "start") {
    startCore(message.module, { progress: () => undefined, panicked: console.error });
    easel = new Easel(model);
  } else if (message.kind === "load") {
    easel?.load(new Uint8Array(message.packed));
  } else if (easel) {
    easel.draw(JSON.stringify(message.settings), ...message.size);
    const picture = onPaper(message.settings, message.size);
    say({ kind: "drawn", picture }, [picture]);
  }
}

model.addEventListener("webglcontextlost", () => say({ kind: "failed", started: true }));

addEventListener("message", ({ data }: MessageEvent<ToEasel>) => {
  try {
    obey(data);
  } catch (error) {
    console.warn(error);
    say({ kind: "failed", started: easel !== null });
  }
});
