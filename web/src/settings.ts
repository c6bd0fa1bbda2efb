/** All that the page lets one set. `web/core/src/settings.rs` turns it into a scene. */

export type Pair = [number, number];
export type Vector = [number, number, number];
/** Left, top, width and height. */
export type Box = [number, number, number, number];

export type Medium = "picture" | "plot" | "relief";
export type Unit = "um" | "mm" | "cm" | "in" | "m";

/** How a model stands and how much room it takes, in its own coordinates. */
export interface Framing {
  up: Vector;
  centre: Vector;
  extent: Pair;
  /** The longest side of its box. */
  length: number;
}

export interface Settings {
  /** A built-in style, which takes the place of the sample. */
  style: string | null;
  /** The name of a built-in sample, or of the user's own. */
  sample: string;
  /** In the sample's pixels. */
  crop: Box | null;
  /** How many strokes the sample has, if it was drawn on the pad. */
  strokes?: number;

  /** These three are in doublings: 0 is what the library chooses, and 1 is twice that. */
  size: number;
  darkness: number;
  contrast: number;
  /** What marks follow, in place of the style's own choice. */
  field: string | null;
  /** In degrees. */
  angle: number;
  ink: string | null;
  paper: string | null;
  outline: boolean;
  shadows: boolean;
  /** Where the light is on a unit ball that faces the viewer, with y up. */
  light: Pair;

  /** In degrees. */
  azimuth: number;
  elevation: number;
  zoom: number;
  /** How far the model is slid, in heights of the unzoomed picture, with y up. */
  pan: Pair;

  medium: Medium;
  /** Of a picture, in pixels. */
  width: number;
  height: number;
  /** Of a plot: the name of its sheet, and the width of its pen in millimetres. */
  sheet: string;
  pen: number;
  /** Of a relief: the height of its marks in millimetres, which way they go, and what the model's lengths are in. */
  depth: number;
  carved: boolean;
  unit: Unit;
  /** Whether it is cut right through the wall instead. */
  through: boolean;
  /** The rules for the faces that it is on. With none, it is on all. */
  faces: string[];
}

/** Settings as the core takes them. */
export type Framed = Settings & { framing: Framing };

export const USUAL_LOOK = {
  size: 0,
  darkness: 0,
  contrast: 0,
  field: null,
  angle: 0,
  ink: null,
  paper: null,
  outline: true,
  shadows: false,
  light: [-0.54, 0.58],
} satisfies Partial<Settings>;

export const FITTED = { zoom: 1, pan: [0, 0] } satisfies Partial<Settings>;
export const USUAL_VIEW = { azimuth: 45, elevation: 15, ...FITTED } satisfies Partial<Settings>;

export function isFitted({ zoom, pan }: Settings): boolean {
  return zoom === 1 && pan[0] === 0 && pan[1] === 0;
}

export const FIRST_MODEL = "cat";

export const FIRST_SETTINGS: Settings = {
  ...USUAL_LOOK,
  ...USUAL_VIEW,
  style: "cross-hatch",
  sample: "stipple",
  crop: null,
  medium: "picture",
  width: 2400,
  height: 2400,
  sheet: "a4",
  pen: 0.3,
  depth: 0.6,
  carved: false,
  unit: "mm",
  through: false,
  faces: [],
};

/** What is built in. Each has a thumbnail. */
export interface Catalogue {
  models: string[];
  styles: string[];
  /** The names of their files. */
  samples: string[];
}
