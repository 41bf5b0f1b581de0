@group(0) @binding(1) var image: texture_2d<f32>;
@group(0) @binding(2) var bloom: texture_2d<f32>;
@group(0) @binding(3) var bilinear: sampler;
@group(0) @binding(4) var<uniform> lamps: array<Lamp, LAMPS>;

@fragment fn tonemap(screen: Screen) -> @location(0) vec4f {
  let glow = textureSample(bloom, bilinear, screen.uv).rgb;
  let vignette = 1 - 1.1 * dot(screen.uv - 0.5, screen.uv - 0.5);
  let light = (textureLoad(image, vec2u(screen.pixel.xy), 0).rgb + glow * 0.3) * vignette * frame.exposure;
  return vec4f(pow(max(1 - exp(-1.3 * light), vec3f(1e-6)), vec3f(1 / 1.9)), 1);
}

@fragment fn showNormals(screen: Screen) -> @location(0) vec4f {
  return textureLoad(image, vec2u(screen.pixel.xy), 0);
}

@vertex fn corner(@builtin(vertex_index) index: u32) -> Screen {
  let quad = index - index / 3 * 2;
  let uv = vec2f(f32(quad & 1u), f32(quad >> 1u)) * 2 - 1;
  let radius = vec2f(frame.size.y / frame.size.x, 1) * 0.2;
  return Screen(vec4f(vec2f(1, -1) * (1 - radius * 1.25) + uv * radius, 0, 1), uv);
}

// A map of the lamps, from above.
@fragment fn radar(screen: Screen) -> @location(0) vec4f {
  let pixel = 10 / frame.size.y;
  let fromCentre = length(screen.uv);
  let outline = saturate(1 - abs(fromCentre - 0.93) / pixel);
  var colour = vec4f(vec3f(0.02, 0.03, 0.07) + outline * 0.5, 0.75 * saturate((0.93 - fromCentre) / pixel + 1));
  let across = frame.right.xz;
  for (var index = 0u; index < LAMPS; index++) {
    let place = lamps[index].position.xz / 7.4;
    let spot = vec2f(dot(place, across), dot(place, vec2f(across.y, -across.x)));
    colour = mix(colour, vec4f(lamps[index].colour, 1), saturate((0.06 - distance(screen.uv, spot)) / pixel + 0.5));
  }
  return colour;
}
