/** Small models and samples, made here. */

import { PNG } from "pngjs";

/** A pyramid that is 40 wide and 60 high, with z up. */
const CORNERS = [
  [0, 0, 0],
  [40, 0, 0],
  [40, 40, 0],
  [0, 40, 0],
  [20, 20, 60],
];
const FACES = [
  [0, 2, 1],
  [0, 3, 2],
  [0, 1, 4],
  [1, 2, 4],
  [2, 3, 4],
  [3, 0, 4],
];

function lines(rows: number[][], start: string, offset = 0): string {
  return rows.map((row) => `${start}${row.map((value) => value + offset).join(" ")}\n`).join("");
}

export const OBJ = lines(CORNERS, "v ") + lines(FACES, "f ", 1);
export const OPEN_OBJ = lines(CORNERS, "v ") + lines(FACES.slice(2), "f ", 1);
export const OFF = `OFF\n5 6 0\n${lines(CORNERS, "")}${lines(FACES, "3 ")}`;
export const PLY = `ply\nformat ascii 1.0\nelement vertex 5\nproperty float x\nproperty float y\nproperty float z
element face 6\nproperty list uchar int vertex_indices\nend_header\n${lines(CORNERS, "")}${lines(FACES, "3 ")}`;

const facet = (face: number[]): string => {
  const corners = face.map((corner) => CORNERS[corner] ?? []);
  return `facet normal 0 0 0\nouter loop\n${lines(corners, "vertex ")}endloop\nendfacet\n`;
};
export const STL = `solid p\n${FACES.map(facet).join("")}endsolid p\n`;

export const BUFFER = new Uint8Array(new Float32Array(FACES.flat().flatMap((corner) => CORNERS[corner] ?? [])).buffer);

/** A glTF whose `BUFFER` is at `uri`. */
export function gltf(uri: string): string {
  return JSON.stringify({
    asset: { version: "2.0" },
    scenes: [{ nodes: [0] }],
    nodes: [{ mesh: 0 }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0 } }] }],
    accessors: [{ bufferView: 0, componentType: 5126, count: 18, type: "VEC3" }],
    bufferViews: [{ buffer: 0, byteLength: BUFFER.length }],
    buffers: [{ uri, byteLength: BUFFER.length }],
  });
}

/** A sheet of `side` by `side` squares. */
export function grid(side: number): string {
  const parts = [];
  for (let k = 0; k < (side + 1) ** 2; k++) parts.push(`v ${k % (side + 1)} ${Math.floor(k / (side + 1))} 0`);
  for (let k = 0; k < side * side; k++) {
    const first = k + Math.floor(k / side) + 1;
    parts.push(`f ${first} ${first + 1} ${first + side + 2} ${first + side + 1}`);
  }
  return parts.join("\n");
}

/** A picture of 400 by 200 pixels, with red dots on its left half and blue ones on its right. */
export function dots(): Buffer {
  const picture = new PNG({ width: 400, height: 200 });
  for (let pixel = 0; pixel < 400 * 200; pixel++) {
    const [x, y] = [pixel % 400, Math.floor(pixel / 400)];
    const cell = 97 * Math.floor(x / 20) + 61 * Math.floor(y / 20) ** 2;
    const isInk = Math.hypot((x % 20) - 6 - (cell % 9), (y % 20) - 6 - (cell % 7)) < 3.5;
    picture.data.set(isInk ? [x < 200 ? 200 : 0, 0, x < 200 ? 0 : 200, 255] : [255, 255, 255, 255], 4 * pixel);
  }
  return PNG.sync.write(picture);
}
