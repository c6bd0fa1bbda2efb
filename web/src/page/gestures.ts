/** Turning, sliding and zooming the model, choosing its faces and moving the light: by pointer, fingers or keyboard. */

import { FITTED, type Pair, type Settings, isFitted } from "../settings.js";
import { clamp, element, onArrows, onClick, onDrag, placeIn } from "./dom.js";
import type { Session } from "./session.js";

/** In degrees: the turn for a drag across the sheet's height. */
const TURN = 220;
const ZOOMS: Pair = [0.25, 8];
/** As a share of the sheet's height, or of the light's ball: what one press of an arrow key stands for. */
const STEP = 0.05;
/** The zoom for one press of a key, and the pixels that a wheel rolls to double it. */
const ZOOM_STEP = 1.25;
const WHEEL_DOUBLING = 400;
/** In pixels: a press that moves less than this is a click. */
const TAP = 4;

function turned({ azimuth, elevation }: Settings, [x, y]: Pair): Partial<Settings> {
  return { azimuth: (azimuth - TURN * x) % 360, elevation: clamp(elevation + TURN * y, -89, 89) };
}

/** Zooms by `factor` about the middle, then slides the picture. The model cannot be slid out of reach. */
function slid({ pan, zoom: before }: Settings, [x, y]: Pair, factor = 1): Partial<Settings> {
  const zoom = clamp(before * factor, ...ZOOMS);
  return { zoom, pan: [clamp(pan[0] + x / zoom, -0.5, 0.5), clamp(pan[1] - y / zoom, -0.5, 0.5)] };
}

/** The middle of the pointers, and how far the first two are apart. */
function grip(pointers: Map<number, Pair>): { middle: Pair; spread: number } {
  const [first = [0, 0], second = first] = pointers.values();
  const middle: Pair = [(first[0] + second[0]) / 2, (first[1] + second[1]) / 2];
  return { middle, spread: Math.hypot(first[0] - second[0], first[1] - second[1]) };
}

function followPointers(session: Session, area: HTMLElement): void {
  const pointers = new Map<number, Pair>();
  let hasMoved = false;
  /** Where a press began, until it moves on or another joins it. */
  let tap: Pair | null = null;
  area.addEventListener("pointerdown", (event) => {
    area.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, [event.clientX, event.clientY]);
    // Only a relief takes clicks. Anything else turns from the first pixel.
    const mayChoose = session.work.settings.medium === "relief" && pointers.size === 1 && event.button === 0;
    tap = mayChoose ? [event.clientX, event.clientY] : null;
  });
  area.addEventListener("pointerup", (event) => {
    if (tap) void session.choose(placeIn(area, event));
  });
  area.addEventListener("pointermove", (event) => {
    if (!pointers.has(event.pointerId)) return;
    if (tap && Math.hypot(event.clientX - tap[0], event.clientY - tap[1]) < TAP) return;
    tap = null;
    const before = grip(pointers);
    const after = grip(pointers.set(event.pointerId, [event.clientX, event.clientY]));
    const [x, y] = [after.middle[0] - before.middle[0], after.middle[1] - before.middle[1]];
    const [way, { settings }] = [[x / area.clientHeight, y / area.clientHeight] satisfies Pair, session.work];
    const isTurning = pointers.size === 1 && event.buttons === 1 && !event.shiftKey;
    const factor = before.spread > 0 ? after.spread / before.spread : 1;
    session.move(isTurning ? turned(settings, way) : slid(settings, way, factor), true);
    hasMoved = true;
  });
  area.addEventListener("lostpointercapture", (event) => {
    pointers.delete(event.pointerId);
    if (pointers.size > 0 || !hasMoved) return;
    hasMoved = false;
    session.redraw();
  });
}

export function attachView(session: Session, area: HTMLElement): void {
  const zoom = (factor: number): void => session.move(slid(session.work.settings, [0, 0], factor), false);
  followPointers(session, area);
  area.addEventListener("wheel", (event) => {
    event.preventDefault();
    zoom(2 ** (-event.deltaY / WHEEL_DOUBLING));
  });
  onArrows(area, ([x, y], isShifted) => {
    session.move((isShifted ? slid : turned)(session.work.settings, [x * STEP, y * STEP]), false);
  });
  area.addEventListener("keydown", ({ key, ctrlKey, metaKey }) => {
    if (!ctrlKey && !metaKey && ["+", "=", "-"].includes(key)) zoom(key === "-" ? 1 / ZOOM_STEP : ZOOM_STEP);
    if (key === "Enter" && document.activeElement === area) void session.choose([0.5, 0.5]);
  });
  onClick("fit", () => {
    session.move(FITTED, false);
    area.focus();
  });
  session.watch(({ settings }) => (element("fit", HTMLElement).hidden = isFitted(settings)));
}

export function attachLight(session: Session): void {
  const ball = element("light", HTMLElement);
  const aim = ([x, y]: Pair, held: boolean): void => {
    const reach = Math.max(Math.hypot(x, y), 1);
    session.move({ light: [x / reach, y / reach] }, held);
  };
  const follow = (event: PointerEvent): void => {
    const [x, y] = placeIn(ball, event);
    aim([2 * x - 1, 1 - 2 * y], true);
  };
  onDrag(ball, { start: follow, move: follow, end: () => session.redraw() });
  onArrows(ball, ([x, y]) => {
    const { light } = session.work.settings;
    aim([light[0] + 2 * STEP * x, light[1] - 2 * STEP * y], false);
  });
  session.watch(({ settings: { light } }) => {
    ball.style.setProperty("--x", `${50 + 50 * light[0]}%`);
    ball.style.setProperty("--y", `${50 - 50 * light[1]}%`);
  });
}
