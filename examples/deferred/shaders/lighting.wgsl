@group(0) @binding(1) var depths: texture_depth_2d;
@group(0) @binding(2) var normals: texture_2d<f32>;
@group(0) @binding(3) var materials: texture_2d<f32>;
@group(0) @binding(4) var occlusion: texture_2d<f32>;
@group(0) @binding(5) var shadowMap: texture_depth_2d;
@group(0) @binding(6) var bilinear: sampler;
@group(0) @binding(7) var comparison: sampler_comparison;
@group(0) @binding(8) var<uniform> lamps: array<Lamp, LAMPS>;
@group(0) @binding(9) var<storage> tileLamps: array<u32>;

fn reflected(material: vec4f, normal: vec3f, toEye: vec3f, toLight: vec3f) -> vec3f {
  let highlight = pow(max(dot(normal, normalize(toLight + toEye)), 1e-4), 8 + 90 * material.a);
  return (material.rgb + highlight * material.a * 2) * saturate(dot(normal, toLight));
}

fn sunlight(position: vec3f) -> f32 {
  let spot = project(frame.sunView, position);
  let lit = textureSampleCompareLevel(shadowMap, comparison, spot.xy, spot.z - 0.002);
  return select(1.0, lit, all(spot == saturate(spot)));
}

@fragment fn shade(screen: Screen) -> @location(0) vec4f {
  let texel = vec2u(screen.pixel.xy);
  let depth = textureLoad(depths, texel, 0);
  let toEye = -normalize(rayAt(screen.uv));
  if (depth == 1) {
    return vec4f(sky(-toEye), 1);
  }
  let position = positionAt(screen.uv, depth);
  let normal = normalize(textureLoad(normals, texel, 0).xyz * 2 - 1);
  let material = textureLoad(materials, texel, 0);
  let open = textureSampleLevel(occlusion, bilinear, screen.uv, 0).r;

  var colour = material.rgb * vec3f(0.07, 0.1, 0.22) * (0.75 + 0.25 * normal.y) * open;
  colour += reflected(material, normal, toEye, frame.sun) * vec3f(1.7, 0.85, 0.45) * sunlight(position + normal * 0.06);

  let tilesAcross = (u32(frame.size.x) + TILE - 1) / TILE;
  for (var mask = tileLamps[texel.y / TILE * tilesAcross + texel.x / TILE]; mask != 0; mask &= mask - 1) {
    let lamp = lamps[firstTrailingBit(mask)];
    let to = lamp.position - position;
    let fade = saturate(1 - dot(to, to) / (lamp.reach * lamp.reach));
    let strength = 2.6 * fade * fade * open / (0.4 + dot(to, to));
    colour += reflected(material, normal, toEye, normalize(to)) * lamp.colour * strength;
  }

  if (material.a > 0.99) {
    // The orb's rim light. With a scale above 1 the root is of a negative number, which gives NaN.
    let rim = sqrt(1 - dot(normal, toEye) * frame.rimScale);
    colour += material.rgb * (0.12 + 2.4 * rim * rim * rim * rim);
  }

  let haze = smoothstep(10, 34, distanceOf(depth));
  return vec4f(mix(colour, sky(-toEye), haze), 1);
}
