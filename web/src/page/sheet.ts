/** The sheet of paper on the desk. It shows the last still, or over that, a frame of the model as it turns. */

import type { Pair } from "../settings.js";
import { element } from "./dom.js";

/** In pixels: a still's longer side at least, below which marks are lost; and at most, beyond which it is slow. */
const SIDES = { least: 900, most: 2000 };

export class Sheet {
  readonly area = element("sheet", HTMLElement);
  private readonly desk = element("desk", HTMLElement);
  private readonly still = element("still", HTMLImageElement);
  private readonly frame = element("frame", HTMLCanvasElement);

  /** The pixels that a still has room for. */
  room(): Pair {
    return inPixels(this.desk);
  }

  /** The pixels of a frame. */
  pixels(): Pair {
    return inPixels(this.area);
  }

  async showStill(png: Blob): Promise<void> {
    const last = this.still.src;
    this.still.src = URL.createObjectURL(png);
    URL.revokeObjectURL(last);
    try {
      await this.still.decode();
    } catch {
      // A later one has taken its place.
      return;
    }
    this.area.style.setProperty("--shape", String(this.still.naturalWidth / this.still.naturalHeight));
    [this.still.hidden, this.frame.hidden] = [false, true];
  }

  /** For a first visit: the first drawing as it was made when the page was built, until it has been grown here. */
  showPoster(): void {
    [this.still.src, this.still.hidden] = ["pictures/poster.png", false];
  }

  showFrame(picture: ImageBitmap): void {
    [this.frame.width, this.frame.height] = [picture.width, picture.height];
    this.frame.getContext("bitmaprenderer")?.transferFromImageBitmap(picture);
    this.frame.hidden = false;
  }
}

function inPixels({ clientWidth, clientHeight }: HTMLElement): Pair {
  const longer = Math.max(clientWidth, clientHeight, 1);
  const factor = Math.min(Math.max(longer * devicePixelRatio, SIDES.least), SIDES.most) / longer;
  return [Math.max(Math.round(clientWidth * factor), 1), Math.max(Math.round(clientHeight * factor), 1)];
}
