// The 3D view's one program.

/** The rooms' colours are a texture so many texels wide, so a new reading uploads no geometry. */
export const TEXTURE_WIDTH = 1024;
/** A texel's alpha says how the room is marked. */
export const MARKS = { fresh: 255, stale: 128, missing: 0 };

const VERTEX = `#version 300 es
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec2 roomAndLevel;
uniform mat3 axes;
uniform vec3 centre, zoom;
uniform vec3 storeys; // The gap between them, the level that stays in place, and the highest that is shown.
uniform vec4 tint; // A colour, and its share against the room's own.
uniform float ribbon; // Half the width of an edge, in metres. It is 0 for a face.
uniform sampler2D colours;
flat out vec4 colour;

void main() {
  int room = int(roomAndLevel.x);
  vec3 lifted = position + vec3(0, 0, (roomAndLevel.y - storeys.y) * storeys.x);
  vec3 seen = lifted * axes - centre, way = normal * axes;
  seen.xy += ribbon * vec2(-way.y, way.x) / max(length(way.xy), 1e-6);
  gl_Position = roomAndLevel.y > storeys.z ? vec4(2, 2, 2, 1) : vec4(seen * zoom, 1);
  vec4 own = texelFetch(colours, ivec2(room % ${TEXTURE_WIDTH}, room / ${TEXTURE_WIDTH}), 0);
  // Tops keep the legend's colour. Walls darken by the way that they face on the screen.
  float wall = 0.84 - 0.11 * way.x * sign(way.z);
  float light = ribbon > 0.0 ? 1.0 : mix(wall, 1.0, normal.z * normal.z);
  colour = vec4(mix(own.rgb, tint.rgb, tint.a) * light, tint.a > 0.0 ? 1.0 : own.a);
}`;

const FRAGMENT = `#version 300 es
precision highp float;
uniform vec4 marks; // Their colour, and the screen's pixels for each of the page's.
flat in vec4 colour;
out vec4 result;

void main() {
  vec2 pixel = floor(gl_FragCoord.xy / marks.a);
  bool isDot = colour.a < 0.25 && mod(pixel, 8.0) == vec2(0);
  bool isStripe = abs(colour.a - 0.5) < 0.25 && mod(pixel.x - pixel.y, 8.0) < 1.0;
  result = vec4(isDot || isStripe ? marks.rgb : colour.rgb, 1);
}`;

/** @param {WebGL2RenderingContext} gl */
export function compile(gl) {
  const program = gl.createProgram();
  for (const [kind, source] of /** @type {const} */ ([
    [gl.VERTEX_SHADER, VERTEX],
    [gl.FRAGMENT_SHADER, FRAGMENT],
  ])) {
    const shader = gl.createShader(kind);
    if (!shader) return null;
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  return gl.getProgramParameter(program, gl.LINK_STATUS) ? program : null;
}
