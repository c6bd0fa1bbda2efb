/** A patch that is drawn on the pad, and the SVG file that holds it. */

import type { Pair } from "../settings.js";

/** A place on the pad, and the width of the pen there. */
export type Point = [x: number, y: number, width: number];
export type Stroke = [Point, ...Point[]];

/** In the patch's own pixels, however large it is shown. */
export const PAD: Pair = [320, 240];
export const INK = "#1c1a19";
/** In those pixels: a point that is farther than this from those beside it is a corner that was meant. */
const JITTER = 1;

/** An SVG element: its name, and its attributes. */
export type Mark = [string, Record<string, string>];

function distance(from: Point | Pair, to: Point | Pair): number {
  return Math.hypot(to[0] - from[0], to[1] - from[1]);
}

/** `stroke` without the steps of a mouse's pixels. Its ends stay. */
export function smoothed(stroke: Stroke): Stroke {
  const eased = (point: Point, index: number, all: Point[]): Point => {
    const [before, after] = [all[index - 1], all[index + 1]];
    if (!before || !after) return point;
    const mean = (axis: 0 | 1 | 2): number => (before[axis] + 2 * point[axis] + after[axis]) / 4;
    const even: Point = [mean(0), mean(1), mean(2)];
    return distance(even, point) < JITTER ? even : point;
  };
  return stroke.map(eased).map(eased) as Stroke;
}

function list(points: (Point | Pair)[]): string {
  return points.map(([x, y]) => `${x.toFixed(2)},${y.toFixed(2)}`).join(" ");
}

/** One edge of a stroke whose width changes: the left for a `side` of 1, and the right for -1. */
function edge(stroke: Stroke, side: number): Pair[] {
  return stroke.map((point, index) => {
    const [before, after] = [stroke[index - 1] ?? point, stroke[index + 1] ?? point];
    const reach = (side * point[2]) / 2 / (distance(before, after) || 1);
    return [point[0] + (after[1] - before[1]) * reach, point[1] - (after[0] - before[0]) * reach];
  });
}

export function markOf(stroke: Stroke): Mark {
  const [x, y, width] = stroke[0];
  const widest = Math.max(...stroke.map((point) => point[2]));
  if (stroke.every((point) => distance(point, stroke[0]) < widest)) {
    return ["circle", { cx: x.toFixed(2), cy: y.toFixed(2), r: (0.75 * widest).toFixed(2), fill: INK }];
  }
  if (stroke.every((point) => Math.abs(point[2] - width) < 0.01)) {
    const pen = {
      stroke: INK,
      "stroke-width": width.toFixed(2),
      "stroke-linecap": "round",
      "stroke-linejoin": "round",
    };
    return ["polyline", { points: list(stroke), fill: "none", ...pen }];
  }
  // SVG has no stroke that swells, so one drawn with pressure is its outline.
  return ["polygon", { points: list([...edge(stroke, 1), ...edge(stroke, -1).reverse()]), fill: INK }];
}

export function patchSvg(strokes: Stroke[]): string {
  const marks = strokes.map(markOf).map(([name, attributes]) => {
    const written = Object.entries(attributes).map(([key, value]) => `${key}="${value}"`);
    return `<${name} ${written.join(" ")}/>\n`;
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${PAD[0]}" height="${PAD[1]}">\n${marks.join("")}</svg>\n`;
}

/** Places from one end of a way to the other, no more than `gap` apart. */
function steps(from: Point, to: Point, gap: number): Pair[] {
  const count = Math.max(Math.ceil(distance(from, to) / gap), 1);
  return Array.from({ length: count + 1 }, (_, step) => [
    from[0] + ((to[0] - from[0]) * step) / count,
    from[1] + ((to[1] - from[1]) * step) / count,
  ]);
}

/** Whether `stroke` comes within `reach` of the way between two places. */
export function isRubbed(stroke: Stroke, from: Point, to: Point, reach: number): boolean {
  const rubber = steps(from, to, reach);
  const isUnder = (place: Pair): boolean => rubber.some((step) => distance(step, place) < reach);
  return stroke.some((point, index) => steps(point, stroke[index + 1] ?? point, reach).some(isUnder));
}
