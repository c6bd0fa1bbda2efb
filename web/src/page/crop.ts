/** The user's picture, and the box that chooses a patch of it. */

import type { Box, Pair } from "../settings.js";
import { clamp, element, onArrows, onClick, onDrag, placeIn } from "./dom.js";
import type { Session } from "./session.js";
import type { Photo } from "./work.js";

/** As shares of the picture: the least side of a box, below which a drag is a tap; and the step of an arrow key. */
const LEAST = 0.04;
const STEP = 0.02;
/** In pixels: the width at which the picture is shown at most. */
const PREVIEW = 900;
const WHOLE: Box = [0, 0, 1, 1];

function inShares({ crop, size }: Photo): Box {
  return crop ? [crop[0] / size[0], crop[1] / size[1], crop[2] / size[0], crop[3] / size[1]] : WHOLE;
}

function inPixels([left, top, width, height]: Box, [across, down]: Pair): Box {
  return [left * across, top * down, width * across, height * down].map(Math.floor) as Box;
}

function between(from: Pair, to: Pair): Box {
  const [x, y] = [clamp(to[0], 0, 1), clamp(to[1], 0, 1)];
  return [Math.min(from[0], x), Math.min(from[1], y), Math.abs(x - from[0]), Math.abs(y - from[1])];
}

/** It goes through a canvas, so that a user's SVG is never a document of this site's. */
async function preview({ source, size }: Photo, canvas: HTMLCanvasElement): Promise<void> {
  [canvas.width, canvas.height] = [PREVIEW, clamp(Math.round((PREVIEW * size[1]) / size[0]), 1, 4 * PREVIEW)];
  const blob = source.files[0]?.blob ?? new Blob();
  const image = new Image();
  image.src = URL.createObjectURL(/\.svg$/i.test(source.name) ? blob.slice(0, blob.size, "image/svg+xml") : blob);
  const context = canvas.getContext("2d");
  try {
    await image.decode();
    context?.drawImage(image, 0, 0, canvas.width, canvas.height);
  } catch {
    if (context) Object.assign(context, { font: "36px sans-serif" }).fillText("This browser cannot show it.", 40, 80);
  }
  URL.revokeObjectURL(image.src);
}

export function attachCrop(session: Session): void {
  const [area, outline] = [element("crop", HTMLElement), element("crop-box", HTMLElement)];
  const show = (box: Box): void => {
    const [left, top, width, height] = box.map((share) => `${100 * share}%`);
    Object.assign(outline.style, { left, top, width, height });
  };
  const use = (box: Box | null): void => {
    const { photo } = session.work;
    if (photo) session.change({ hand: "photo", photo: { ...photo, crop: box && inPixels(box, photo.size) } });
  };

  let drag: { from: Pair; box: Box } | null = null;
  onDrag(area, {
    start: (event) => (drag = { from: placeIn(area, event), box: [0, 0, 0, 0] }),
    move: (event) => {
      if (drag) show((drag.box = between(drag.from, placeIn(area, event))));
    },
    end: () => {
      const box = drag?.box;
      drag = null;
      if (box && Math.min(box[2], box[3]) >= LEAST) use(box);
      else session.change({ hand: "photo" });
    },
  });
  onArrows(area, ([x, y], isShifted) => {
    let [left, top, width, height] = session.work.photo ? inShares(session.work.photo) : WHOLE;
    if (isShifted)
      [width, height] = [clamp(width + STEP * x, LEAST, 1 - left), clamp(height + STEP * y, LEAST, 1 - top)];
    else [left, top] = [clamp(left + STEP * x, 0, 1 - width), clamp(top + STEP * y, 0, 1 - height)];
    use([left, top, width, height]);
  });
  onClick("uncrop", () => use(null));

  let shownId = "";
  session.watch(({ photo }) => {
    element("photo", HTMLElement).hidden = !photo;
    if (!photo || drag) return;
    show(inShares(photo));
    element("uncrop", HTMLElement).hidden = !photo.crop;
    if (photo.source.id === shownId) return;
    shownId = photo.source.id;
    element("photo-name", HTMLElement).textContent = photo.source.name;
    void preview(photo, element("crop-picture", HTMLCanvasElement));
  });
}
