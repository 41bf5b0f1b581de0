@group(0) @binding(1) var depths: texture_depth_2d;
@group(0) @binding(2) var<uniform> lamps: array<Lamp, LAMPS>;
@group(0) @binding(3) var<storage, read_write> tileLamps: array<u32>;

// One invocation owns one tile's bit mask, so the result needs no atomics and never races.
@compute @workgroup_size(4, 4) fn cull(@builtin(global_invocation_id) tile: vec3u) {
  let tiles = (vec2u(frame.size) + TILE - 1) / TILE;
  if (any(tile.xy >= tiles)) {
    return;
  }
  var low = vec3f(1e6);
  var high = vec3f(-1e6);
  for (var index = 0u; index < 36; index++) {
    let uv = (vec2f(tile.xy * TILE + vec2u(index % 6, index / 6) * 3) + 0.5) / frame.size;
    let position = positionAt(uv, textureLoad(depths, texelAt(uv), 0));
    low = min(low, position);
    high = max(high, position);
  }
  var mask = 0u;
  for (var index = 0u; index < LAMPS; index++) {
    let lamp = lamps[index];
    mask |= u32(distance(clamp(lamp.position, low, high), lamp.position) < lamp.reach) << index;
  }
  tileLamps[tile.y * tiles.x + tile.x] = mask;
}
