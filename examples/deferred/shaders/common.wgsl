struct Frame {
  camera: mat4x4f,
  lastCamera: mat4x4f,
  sunView: mat4x4f,
  eye: vec3f,
  time: f32,
  right: vec3f,
  step: f32,
  up: vec3f,
  exposure: f32,
  back: vec3f,
  historyWeight: f32,
  sun: vec3f,
  rimScale: f32,
  slope: vec2f,
  jitter: vec2f,
  size: vec2f,
  near: f32,
  far: f32,
}

struct Lamp {
  position: vec3f,
  reach: f32,
  colour: vec3f,
}

struct Screen {
  @builtin(position) pixel: vec4f,
  @location(0) uv: vec2f,
}

const TILE = 16u;

@group(0) @binding(0) var<uniform> frame: Frame;

@vertex fn cover(@builtin(vertex_index) index: u32) -> Screen {
  let uv = vec2f(f32(index & 1u), f32(index >> 1u)) * 2;
  return Screen(vec4f(uv.x * 2 - 1, 1 - uv.y * 2, 0, 1), uv);
}

// The ray through a point of the screen, one unit long along the view axis.
fn rayAt(uv: vec2f) -> vec3f {
  let across = (vec2f(uv.x * 2 - 1, 1 - uv.y * 2) - frame.jitter) * frame.slope;
  return frame.right * across.x + frame.up * across.y - frame.back;
}

fn distanceOf(depth: f32) -> f32 {
  return frame.near * frame.far / (frame.far - depth * (frame.far - frame.near));
}

fn positionAt(uv: vec2f, depth: f32) -> vec3f {
  return frame.eye + rayAt(uv) * distanceOf(depth);
}

// Texture coordinates and depth.
fn project(matrix: mat4x4f, position: vec3f) -> vec3f {
  let clip = matrix * vec4f(position, 1);
  return clip.xyz / clip.w * vec3f(0.5, -0.5, 1) + vec3f(0.5, 0.5, 0);
}

fn texelAt(uv: vec2f) -> vec2u {
  return vec2u(clamp(uv * frame.size, vec2f(0), frame.size - 1));
}

fn noiseAt(pixel: vec2f) -> f32 {
  return fract(dot(pixel, vec2f(0.7548777, 0.5698403)) + fract(frame.time * 37.082));
}

fn sky(direction: vec3f) -> vec3f {
  let height = saturate(direction.y);
  let sunward = saturate(dot(direction, frame.sun) * 0.5 + 0.5);
  let horizon = mix(vec3f(0.05, 0.05, 0.16), vec3f(0.95, 0.3, 0.12), sunward * sunward * sunward);
  return mix(vec3f(0.008, 0.016, 0.06), horizon, exp(-height * 7));
}
