/** Small helpers for the document. Text only ever goes in as text. */

import type { Pair } from "../settings.js";

/** The element with this `id`, which is of this `kind`. */
export function element<Kind extends Element>(id: string, kind: new () => Kind): Kind {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page has no ${id}`);
  return found;
}

export function create<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function onClick(id: string, action: () => unknown): void {
  element(id, HTMLElement).addEventListener("click", () => void action());
}

export function clamp(value: number, least: number, most: number): number {
  return Math.min(Math.max(value, least), most);
}

/** Where a pointer is, in shares of the width and height of `area`. */
export function placeIn(area: Element, event: MouseEvent): Pair {
  const box = area.getBoundingClientRect();
  return [(event.clientX - box.left) / box.width, (event.clientY - box.top) / box.height];
}

const ARROWS: Record<string, Pair> = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** Calls `action` with the way that each arrow key points, with y down. */
export function onArrows(area: HTMLElement, action: (way: Pair, isShifted: boolean) => void): void {
  area.addEventListener("keydown", (event) => {
    const way = ARROWS[event.key];
    if (!way || event.altKey || event.metaKey || event.target !== area) return;
    event.preventDefault();
    action(way, event.shiftKey);
  });
}

export interface Drag {
  start(event: PointerEvent): void;
  move(event: PointerEvent): void;
  end(): void;
}

/** Follows one pointer at a time, from when it goes down on `area`. A stylus takes over from the hand that rests beside it. */
export function onDrag(area: HTMLElement, drag: Drag): void {
  let pointer: PointerEvent | null = null;
  area.addEventListener("pointerdown", (event) => {
    const takesOver = event.pointerType === "pen" && pointer?.pointerType === "touch";
    if ((pointer && !takesOver) || event.button === 2) return;
    pointer = event;
    area.setPointerCapture(event.pointerId);
    drag.start(event);
  });
  area.addEventListener("pointermove", (event) => {
    if (event.pointerId === pointer?.pointerId) drag.move(event);
  });
  area.addEventListener("lostpointercapture", (event) => {
    if (event.pointerId !== pointer?.pointerId) return;
    pointer = null;
    drag.end();
  });
}
