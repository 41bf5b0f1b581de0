@group(0) @binding(1) var depths: texture_depth_2d;
@group(0) @binding(2) var image: texture_2d<f32>;
@group(0) @binding(3) var bilinear: sampler;

const TAPS = 6;

@fragment fn occlude(screen: Screen) -> @location(0) vec4f {
  let texel = texelAt(screen.uv);
  let depth = textureLoad(depths, texel, 0);
  let centre = positionAt((vec2f(texel) + 0.5) / frame.size, depth);
  let normal = textureLoad(image, texel, 0).xyz * 2 - 1;
  let radius = 0.35 / (distanceOf(depth) * frame.slope);
  var hidden = 0.0;
  for (var tap = 0; tap < TAPS; tap++) {
    let angle = noiseAt(screen.pixel.xy) * 6.2832 + f32(tap) * 2.4;
    let other = texelAt(screen.uv + vec2f(cos(angle), sin(angle)) * radius * (f32(tap) + 0.5) / TAPS);
    let to = positionAt((vec2f(other) + 0.5) / frame.size, textureLoad(depths, other, 0)) - centre;
    hidden += saturate(dot(to, normal) / (length(to) + 0.01) - 0.1) * saturate(1.2 - length(to));
  }
  return vec4f(1 - 2.2 * hidden / TAPS);
}

fn blur(uv: vec2f, direction: vec2f) -> vec4f {
  let reach = direction * 1.3 / vec2f(textureDimensions(image));
  let sides = textureSample(image, bilinear, uv - reach) + textureSample(image, bilinear, uv + reach);
  return textureSample(image, bilinear, uv) * 0.36 + sides * 0.32;
}

@fragment fn blurAcross(screen: Screen) -> @location(0) vec4f {
  return blur(screen.uv, vec2f(1, 0));
}

@fragment fn blurDown(screen: Screen) -> @location(0) vec4f {
  return blur(screen.uv, vec2f(0, 1));
}
