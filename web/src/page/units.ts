/** What a model's lengths may be in, which decides how large its print is. */

import type { Unit } from "../settings.js";

export const MILLIMETRES: Record<Unit, number> = { um: 0.001, mm: 1, cm: 10, in: 25.4, m: 1000 };

/** In millimetres: a model that is this long was made to be printed as it is. Any other is brought near a usual length. */
const PRINTABLE = { least: 8, usual: 80, most: 1000 };

/** The unit in which a model of this `length` is likeliest to be printed. */
export function printableUnit(length: number): Unit {
  if (length >= PRINTABLE.least && length <= PRINTABLE.most) return "mm";
  const oddness = (unit: Unit): number => Math.abs(Math.log((length * MILLIMETRES[unit]) / PRINTABLE.usual));
  return (Object.keys(MILLIMETRES) as Unit[]).reduce((best, unit) => (oddness(unit) < oddness(best) ? unit : best));
}
