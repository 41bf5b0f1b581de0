@group(0) @binding(1) var depths: texture_depth_2d;
@group(0) @binding(2) var current: texture_2d<f32>;
@group(0) @binding(3) var history: texture_2d<f32>;
@group(0) @binding(4) var bilinear: sampler;

@fragment fn resolve(screen: Screen) -> @location(0) vec4f {
  let texel = vec2u(screen.pixel.xy);
  let colour = textureLoad(current, texel, 0);
  let before = project(frame.lastCamera, positionAt(screen.uv, textureLoad(depths, texel, 0))).xy;
  if (frame.historyWeight == 0 || any(before != saturate(before))) {
    return colour;
  }
  // History that lies outside the range of the neighbours belongs to something that has moved away.
  var low = colour;
  var high = colour;
  for (var corner = 0u; corner < 4; corner++) {
    let offset = vec2f(f32(corner & 1u), f32(corner >> 1u)) * 2 - 1;
    let neighbour = textureLoad(current, texelAt(screen.uv + offset / frame.size), 0);
    low = min(low, neighbour);
    high = max(high, neighbour);
  }
  return mix(colour, clamp(textureSampleLevel(history, bilinear, before, 0), low, high), frame.historyWeight);
}
