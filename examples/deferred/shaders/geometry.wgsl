@group(0) @binding(1) var<uniform> view: mat4x4f;

struct Point {
  @builtin(position) clip: vec4f,
  @location(0) position: vec3f,
  @location(1) normal: vec3f,
  @location(2) material: vec4f,
}

struct Surface {
  @location(0) albedoAndGloss: vec4f,
  @location(1) normal: vec4f,
}

@vertex fn place(
  @location(0) vertex: vec3f,
  @location(1) normal: vec3f,
  @location(2) centreAndRadius: vec4f,
  @location(3) material: vec4f,
  @location(4) height: f32,
) -> Point {
  let position = centreAndRadius.xyz + vertex * vec3f(centreAndRadius.w, height, centreAndRadius.w);
  return Point(view * vec4f(position, 1), position, normal, material);
}

@fragment fn surface(point: Point) -> Surface {
  var material = point.material;
  if (point.position.y < 0.001) {
    let paving = floor(point.position.xz / 1.3);
    material *= select(vec4f(1), vec4f(0.55, 0.55, 0.6, 1.1), fract((paving.x + paving.y) / 2) > 0.25);
  }
  return Surface(material, vec4f(normalize(point.normal) * 0.5 + 0.5, 1));
}
