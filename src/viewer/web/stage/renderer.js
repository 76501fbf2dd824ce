// Draws a mesh with WebGL 2.

/** @import { Sight } from "./camera.js" */
/** @import { Mesh } from "./mesh.js" */
/** @import { Pose } from "./orbit.js" */
import { palette, toRgb } from "../base/theme.js";
import { fillOf, stateOf } from "../data/colours.js";
import { hidden } from "../data/view.js";
import { resize } from "./canvas.js";
import { FLOATS } from "./mesh.js";
import { compile, MARKS, TEXTURE_WIDTH } from "./shaders.js";

/** An edge is lifted toward the eye by so many of its half widths, to win over its faces. */
const EDGE = { pixels: 1, mostMetres: 0.2, lift: 5 };
/** In metres: enough for a door or window to win over its wall. */
const OPENING_LIFT = 0.03;
/** Where a vertex has its position, its normal, and its room and level. */
const ATTRIBUTES = [
  { first: 0, length: 3 },
  { first: 3, length: 3 },
  { first: 6, length: 2 },
];
const FLOAT_BYTES = Float32Array.BYTES_PER_ELEMENT;

/** @param {string} hex */
const shares = (hex) => toRgb(hex).map((part) => part / 255);
/** Each is a colour, and its share against the room's. */
const TINTS = {
  edges: [...shares("#16202c"), 0.65],
  windows: [...shares("#1d3a5c"), 0.5],
  doors: [...shares("#ffffff"), 0.75],
};

export class Renderer {
  #gl;
  #program;
  /** @type {Mesh | null} */
  #mesh = null;
  /** @type {Map<Float32Array, WebGLBuffer>} */
  #buffers = new Map();

  /**
   * Gives null if the browser has no WebGL 2.
   * @param {HTMLCanvasElement} canvas
   */
  static on(canvas) {
    const gl = canvas.getContext("webgl2");
    const program = gl && compile(gl);
    return gl && program && new Renderer(gl, program);
  }

  /**
   * @param {WebGL2RenderingContext} gl
   * @param {WebGLProgram} program
   */
  constructor(gl, program) {
    this.#gl = gl;
    this.#program = program;
    gl.useProgram(program);
    gl.enable(gl.DEPTH_TEST);

    gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST);
    for (const index of ATTRIBUTES.keys()) gl.enableVertexAttribArray(index);
  }

  /**
   * @param {Mesh} mesh
   * @param {Pose} pose
   * @param {Sight} sight
   * @param {number} reach The metres from the origin within which everything lies.
   */
  draw(mesh, pose, sight, reach) {
    const gl = this.#gl;
    this.#load(mesh);
    this.#loadColours(mesh);
    resize(/** @type {HTMLCanvasElement} */ (gl.canvas), sight);
    gl.viewport(0, 0, gl.drawingBufferWidth, gl.drawingBufferHeight);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    gl.uniformMatrix3fv(this.#uniform("axes"), false, pose.axes.flat());
    gl.uniform3f(this.#uniform("zoom"), (2 * sight.scale) / sight.width, (2 * sight.scale) / sight.height, -1 / reach);
    gl.uniform3f(this.#uniform("storeys"), pose.gap, pose.middle, pose.top);
    gl.uniform4fv(this.#uniform("marks"), [...shares(palette.value.marks), devicePixelRatio]);

    const ribbon = Math.min(EDGE.pixels / sight.scale, EDGE.mostMetres) / 2;
    this.#pass(mesh.faces, sight, {});
    this.#pass(mesh.edges, sight, { lift: EDGE.lift * ribbon, tint: TINTS.edges, ribbon });
    for (const layer of /** @type {const} */ (["windows", "doors"])) {
      if (!hidden.value.has(layer)) this.#pass(mesh[layer], sight, { lift: OPENING_LIFT, tint: TINTS[layer] });
    }
  }

  /**
   * @param {Float32Array} vertices
   * @param {Sight} sight
   * @param {{lift?: number, tint?: number[], ribbon?: number}} style The lift is metres toward the eye.
   */
  #pass(vertices, sight, { lift = 0, tint = [0, 0, 0, 0], ribbon = 0 }) {
    const gl = this.#gl;
    gl.uniform3f(this.#uniform("centre"), sight.x, sight.y, -lift);
    gl.uniform4fv(this.#uniform("tint"), tint);
    gl.uniform1f(this.#uniform("ribbon"), ribbon);
    gl.bindBuffer(gl.ARRAY_BUFFER, this.#buffers.get(vertices) ?? null);
    for (const [index, { first, length }] of ATTRIBUTES.entries()) {
      gl.vertexAttribPointer(index, length, gl.FLOAT, false, FLOAT_BYTES * FLOATS, FLOAT_BYTES * first);
    }
    gl.drawArrays(gl.TRIANGLES, 0, vertices.length / FLOATS);
  }

  /** @param {string} name */
  #uniform(name) {
    return this.#gl.getUniformLocation(this.#program, name);
  }

  /** @param {Mesh} mesh */
  #load(mesh) {
    if (this.#mesh === mesh) return;
    const gl = this.#gl;
    this.#mesh = mesh;
    for (const buffer of this.#buffers.values()) gl.deleteBuffer(buffer);
    this.#buffers.clear();
    for (const vertices of [mesh.faces, mesh.edges, mesh.doors, mesh.windows]) {
      const buffer = gl.createBuffer();
      gl.bindBuffer(gl.ARRAY_BUFFER, buffer);
      gl.bufferData(gl.ARRAY_BUFFER, vertices, gl.STATIC_DRAW);
      this.#buffers.set(vertices, buffer);
    }
  }

  /** @param {Mesh} mesh */
  #loadColours({ pieces, roomCount }) {
    const gl = this.#gl;
    const fill = fillOf.value;
    const rows = Math.ceil((roomCount + 1) / TEXTURE_WIDTH);
    const texels = new Uint8Array(4 * TEXTURE_WIDTH * rows);
    for (const room of pieces.keys()) texels.set([...fill(room), MARKS[stateOf(room)]], 4 * room.index);
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, TEXTURE_WIDTH, rows, 0, gl.RGBA, gl.UNSIGNED_BYTE, texels);
  }
}
