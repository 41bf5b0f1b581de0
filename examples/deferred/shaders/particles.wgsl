struct Ember {
  position: vec3f,
  age: f32,
}

struct Sprite {
  @builtin(position) clip: vec4f,
  @location(0) corner: vec2f,
  @location(1) colour: vec3f,
}

@group(0) @binding(1) var<storage, read_write> embers: array<Ember>;

@compute @workgroup_size(64) fn simulate(@builtin(global_invocation_id) id: vec3u) {
  var ember = embers[id.x];
  let outward = normalize(ember.position.xz);
  let drift = outward * fract(f32(id.x) * 2.718282) * 0.4 + vec2f(-outward.y, outward.x) * 0.5;
  ember.position += vec3f(drift.x, 0.64, drift.y) * frame.step;
  ember.age += 0.16 * frame.step;
  if (ember.age >= 1) {
    ember = Ember(vec3f(outward.x, 0.3, outward.y), 0);
  }
  embers[id.x] = ember;
}

fn sprite(index: u32, centre: vec3f, radius: f32, colour: vec3f) -> Sprite {
  let corner = vec2f(f32(index & 1u), f32(index >> 1u)) * 2 - 1;
  let position = centre + (frame.right * corner.x + frame.up * corner.y) * radius;
  return Sprite(frame.camera * vec4f(position, 1), corner, colour);
}

@vertex fn ember(@builtin(vertex_index) index: u32, @location(0) state: vec4f) -> Sprite {
  let heat = (1 - state.w) * (1 - state.w) * saturate(state.w * 12);
  return sprite(index, state.xyz, 0.035, vec3f(4, 1.3, 0.3) * heat);
}

@vertex fn lamp(@builtin(vertex_index) index: u32, @location(0) place: vec4f, @location(1) colour: vec4f) -> Sprite {
  return sprite(index, place.xyz, 0.12, colour.rgb * 22 + 1);
}

@fragment fn glow(point: Sprite) -> @location(0) vec4f {
  let fade = saturate(1 - dot(point.corner, point.corner));
  return vec4f(point.colour * fade * fade, 0);
}
