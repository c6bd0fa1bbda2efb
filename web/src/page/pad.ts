/** The pad on which a patch is drawn, with a pointer, a stylus or the keyboard. */

import { clamp, element, onArrows, onClick, onDrag, placeIn } from "./dom.js";
import { PAD, type Point, type Stroke, isRubbed, markOf, smoothed } from "./patch.js";
import type { Session } from "./session.js";

/** In the patch's pixels: the eraser's reach, the least step of a stroke, and the step of an arrow key. */
const RUBBER = 5;
const LEAST_STEP = 0.7;
const KEY_STEP = 8;
/** The share of its width that a stylus draws with no pressure, and with full pressure. */
const PRESSED = { least: 0.3, most: 1.7 };
/** The bit of `buttons` that a stylus sets when it is turned over. */
const ERASER_END = 32;
const MOST_UNDONE = 200;

function drawn(stroke: Stroke): SVGElement {
  const [name, attributes] = markOf(stroke);
  const mark = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) mark.setAttribute(key, value);
  return mark;
}

export class Pad {
  private readonly area = element("pad", HTMLElement);
  private readonly eraser = element("eraser", HTMLInputElement);
  private readonly nib = element("nib", HTMLInputElement);
  private readonly history: Stroke[][] = [];
  private shown: Stroke[] | null = null;
  /** While the pen is down: its way so far, and if it is erasing, the strokes that are left. */
  private gesture: { way: Stroke; left: Stroke[] | null } | null = null;

  constructor(private readonly session: Session) {
    onDrag(this.area, {
      start: (event) => this.putDown(this.pointOf(event), (event.buttons & ERASER_END) !== 0),
      move: (event) => {
        // A stylus is sampled far more often than the page is drawn.
        const samples = "getCoalescedEvents" in (event as object) ? event.getCoalescedEvents() : [];
        for (const sample of samples.length > 0 ? samples : [event]) this.moveTo(this.pointOf(sample));
      },
      end: () => this.lift(),
    });
    this.attachKeys();
    onClick("undo", () => this.undo());
    onClick("clear", () => this.replace([]));
    session.watch(({ strokes }) => {
      if (!this.gesture) this.show(strokes);
      element("undo", HTMLButtonElement).ariaDisabled = String(this.history.length + strokes.length === 0);
    });
  }

  private attachKeys(): void {
    let [x, y] = [PAD[0] / 2, PAD[1] / 2];
    const point = (): Point => [x, y, this.nib.valueAsNumber];
    onArrows(this.area, (way, isShifted) => {
      const step = isShifted ? KEY_STEP / 4 : KEY_STEP;
      [x, y] = [clamp(x + step * way[0], 0, PAD[0]), clamp(y + step * way[1], 0, PAD[1])];
      element("pad-cursor", SVGElement).setAttribute("transform", `translate(${x} ${y})`);
      this.moveTo(point());
    });
    this.area.addEventListener("keydown", (event) => {
      if (event.key !== " " && event.key !== "Enter") return;
      event.preventDefault();
      if (this.gesture) this.lift();
      else this.putDown(point(), false);
    });
    this.area.addEventListener("blur", () => this.lift());
    addEventListener("keydown", (event) => {
      const isUndo = (event.ctrlKey || event.metaKey) && event.key === "z";
      if (isUndo && this.area.offsetParent) this.undo();
    });
  }

  private pointOf(event: PointerEvent): Point {
    const [x, y] = placeIn(this.area, event);
    const pressed = event.pointerType === "pen" ? PRESSED.least + (PRESSED.most - PRESSED.least) * event.pressure : 1;
    return [clamp(x, 0, 1) * PAD[0], clamp(y, 0, 1) * PAD[1], this.nib.valueAsNumber * pressed];
  }

  private putDown(point: Point, isTurnedOver: boolean): void {
    this.gesture = { way: [point], left: isTurnedOver || this.eraser.checked ? this.session.work.strokes : null };
    this.moveTo(point);
  }

  private moveTo(point: Point): void {
    if (!this.gesture) return;
    const { way, left } = this.gesture;
    const last = way.at(-1) ?? point;
    if (Math.hypot(point[0] - last[0], point[1] - last[1]) >= LEAST_STEP) way.push(point);
    if (left) {
      const kept = left.filter((stroke) => !isRubbed(stroke, last, point, RUBBER));
      if (kept.length < left.length) this.show((this.gesture.left = kept));
    } else {
      element("pad-wet", SVGElement).replaceChildren(drawn(way));
    }
  }

  private lift(): void {
    if (!this.gesture) return;
    const [{ way, left }, { strokes }] = [this.gesture, this.session.work];
    this.gesture = null;
    element("pad-wet", SVGElement).replaceChildren();
    if (left !== strokes) this.replace(left ?? [...strokes, smoothed(way)]);
  }

  private replace(strokes: Stroke[]): void {
    this.history.push(this.session.work.strokes);
    this.history.splice(0, this.history.length - MOST_UNDONE);
    this.use(strokes);
  }

  /** After a reload there is no history, so it takes back the last stroke. */
  private undo(): void {
    this.use(this.history.pop() ?? this.session.work.strokes.slice(0, -1));
  }

  private use(strokes: Stroke[]): void {
    const { hand } = this.session.work;
    const other = hand === "pad" ? "built-in" : hand;
    this.session.change({ strokes, hand: strokes.length > 0 ? "pad" : other });
  }

  private show(strokes: Stroke[]): void {
    if (strokes === this.shown) return;
    this.shown = strokes;
    element("pad-dry", SVGElement).replaceChildren(...strokes.map(drawn));
  }
}
