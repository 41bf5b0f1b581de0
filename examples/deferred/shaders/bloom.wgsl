@group(0) @binding(1) var image: texture_2d<f32>;
@group(0) @binding(2) var bilinear: sampler;

fn soften(uv: vec2f) -> vec3f {
  let reach = vec3f(1, 1, -1) / vec2f(textureDimensions(image)).xyy;
  let rising = textureSample(image, bilinear, uv + reach.xz) + textureSample(image, bilinear, uv - reach.xz);
  let falling = textureSample(image, bilinear, uv + reach.xy) + textureSample(image, bilinear, uv - reach.xy);
  return (rising + falling).rgb / 4;
}

@fragment fn extract(screen: Screen) -> @location(0) vec4f {
  let colour = soften(screen.uv);
  return vec4f(colour * smoothstep(0.4, 1.6, max(colour.r, max(colour.g, colour.b))), 1);
}

@fragment fn shrink(screen: Screen) -> @location(0) vec4f {
  return vec4f(soften(screen.uv), 1);
}

@fragment fn spread(screen: Screen) -> @location(0) vec4f {
  return vec4f(soften(screen.uv) * 1.1, 0);
}
