@group(0) @binding(1) var depths: texture_depth_2d;
@group(0) @binding(2) var normals: texture_2d<f32>;
@group(0) @binding(3) var materials: texture_2d<f32>;
@group(0) @binding(4) var lit: texture_2d<f32>;

const STEPS = 10;

// Marches the mirrored ray through the depth buffer. The temporal pass smooths the noise.
@fragment fn mirror(screen: Screen) -> @location(0) vec4f {
  let texel = vec2u(screen.pixel.xy);
  let colour = textureLoad(lit, texel, 0);
  let gloss = textureLoad(materials, texel, 0).a;
  if (gloss < 0.7) {
    return colour;
  }
  let depth = textureLoad(depths, texel, 0);
  let start = positionAt(screen.uv, depth);
  let normal = normalize(textureLoad(normals, texel, 0).xyz * 2 - 1);
  let ray = reflect(normalize(rayAt(screen.uv)), normal);
  var seen = sky(ray);
  for (var index = 0; index < STEPS; index++) {
    let along = (f32(index) + noiseAt(screen.pixel.xy)) / STEPS;
    let spot = project(frame.camera, start + normal * 0.05 + ray * (0.1 + along * (2 + along * 5)));
    let behind = distanceOf(spot.z) - distanceOf(textureLoad(depths, texelAt(spot.xy), 0));
    if (behind > 0 && behind < 0.4 + along && all(spot == saturate(spot))) {
      seen = mix(textureLoad(lit, texelAt(spot.xy), 0).rgb, seen, along * along);
      break;
    }
  }
  let grazing = 1 - saturate(dot(ray, normal));
  let clarity = 1 - smoothstep(10, 34, distanceOf(depth));
  return vec4f(colour.rgb + seen * gloss * clarity * (0.12 + 0.6 * grazing * grazing * grazing), 1);
}
