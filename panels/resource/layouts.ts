/** The ways in which the frame reads a buffer: through WGSL types, vertex layouts, indices and indirect arguments. */

import type { Capture } from '../../core/capture/capture.ts';
import type { VertexBufferLayout } from '../../core/capture/objects.ts';
import { bindingsOf } from '../../core/graph/bindings.ts';
import { type Call, callsOf } from '../../core/graph/calls.ts';
import { bufferInputs } from '../../core/graph/footprints.ts';
import type { Graph, PassId, ResourceId } from '../../core/graph/graph.ts';
import { type Member, repeated, type Scalar, scalarType, vectorType, type WgslType } from '../../core/wgsl/types.ts';

/** One type, and each range of the buffer that is read through it. */
export interface Layout {
  readonly title: string;
  readonly name: string;
  readonly type: WgslType;
  /** Sorted by offset. */
  readonly ranges: readonly { readonly offset: number; readonly size: number }[];
  /** Set where the words are shown another way than by their WGSL type. */
  readonly unit?: 'u16' | 'hex';
}

type Use = Omit<Layout, 'ranges'> & Layout['ranges'][number];

const arrayOf = (element: WgslType) => repeated('array', `array<${element.name}>`, element, Infinity);

function struct(name: string, members: readonly Member[], size: number): WgslType {
  return { kind: 'struct', name, members, size, align: 1 };
}

const ARGUMENTS: { readonly [op: string]: readonly string[] } = {
  drawIndirect: ['vertexCount', 'instanceCount', 'firstVertex', 'firstInstance'],
  drawIndexedIndirect: ['indexCount', 'instanceCount', 'firstIndex', 'baseVertex', 'firstInstance'],
  dispatchWorkgroupsIndirect: ['x', 'y', 'z'],
};

function argumentsType(op: string): WgslType {
  const members = ARGUMENTS[op]!.map((name, index) => ({
    name,
    offset: index * 4,
    type: scalarType(name === 'baseVertex' ? 'i32' : 'u32'),
  }));
  return struct(op, members, members.length * 4);
}

const VERTEX_SCALARS: { readonly [component: string]: Scalar } = {
  float32: 'f32',
  float16: 'f16',
  uint32: 'u32',
  sint32: 'i32',
};

/** WGSL has no type for 8-bit and 16-bit integers, so such an attribute shows as the word that it starts with. */
function vertexType({ attributes, arrayStride }: VertexBufferLayout): WgslType {
  const members = attributes.map(({ format, offset, shaderLocation }): Member => {
    const [component = '', count] = format.split('x');
    const scalar = Object.hasOwn(VERTEX_SCALARS, component) ? VERTEX_SCALARS[component] : undefined;
    const name = `location${shaderLocation}`;
    if (!scalar) return { name: `${name} (${format}, packed)`, offset, type: scalarType('u32') };
    return { name, offset, type: count ? vectorType(scalar, Number(count)) : scalarType(scalar) };
  });
  const vertex = struct(
    'vertex',
    members.toSorted((a, b) => a.offset - b.offset),
    arrayStride || Infinity,
  );
  return arrayStride > 0 ? arrayOf(vertex) : vertex;
}

function usesIn(capture: Capture, call: Call, object: number | undefined): Use[] {
  const uses: Use[] = [];
  for (const { object: bound, variable, offset, size } of bindingsOf(capture, call)) {
    if (bound?.id !== object || !variable?.type) continue;
    const { name, type } = variable;
    uses.push({ title: `${name}: ${type.name}`, name, type, offset, size });
  }
  for (const { usage, slot, start, end } of bufferInputs(call).filter(({ buffer }) => buffer === object)) {
    const vertices = call.pipeline?.type === 'renderPipeline' ? call.pipeline.vertex.buffers[slot] : null;
    if (usage === 'indirect') {
      const { op } = call.command;
      uses.push({
        title: `${op} arguments`,
        name: 'arguments',
        type: argumentsType(op),
        offset: start,
        size: end - start,
      });
    } else if (usage === 'index') {
      const { format, offset, size } = call.indexBuffer!;
      const unit = format === 'uint16' ? 'u16' : undefined;
      uses.push({
        title: `${format} indices`,
        name: 'indices',
        type: arrayOf(scalarType(unit ? 'f16' : 'u32')),
        unit,
        offset,
        size,
      });
    } else if (vertices?.attributes.length) {
      const { offset, size } = call.vertexBuffers[slot]!;
      const title = `vertices: ${vertices.attributes.map(({ format }) => format).join(', ')}`;
      uses.push({
        title,
        name: vertices.stepMode === 'instance' ? 'instances' : 'vertices',
        type: vertexType(vertices),
        offset,
        size,
      });
    }
  }
  return uses;
}

/** Those of the pass `first` come first, and the plain ones, which suit any buffer, last. */
export function layoutsOf(capture: Capture, graph: Graph, resource: ResourceId, first?: PassId): Layout[] {
  const { object, bytes } = graph.resources[resource]!;
  const users = graph.passes
    .filter((pass) => pass.accesses.some((access) => access.resource === resource))
    .sort((a, b) => Number(b.id === first) - Number(a.id === first));
  const byTitle = new Map<string, { use: Use; sizes: Map<number, number> }>();
  for (const use of users.flatMap((pass) => callsOf(capture, pass)).flatMap((call) => usesIn(capture, call, object))) {
    const key = `${use.title} ${use.type.size}`;
    if (!byTitle.has(key)) byTitle.set(key, { use, sizes: new Map() });
    const { sizes } = byTitle.get(key)!;
    sizes.set(use.offset, Math.max(sizes.get(use.offset) ?? 0, Math.min(use.size, bytes - use.offset)));
  }
  const typed = [...byTitle.values()].map(({ use: { title, name, type, unit }, sizes }) => {
    const ranges = [...sizes].map(([offset, size]) => ({ offset, size })).sort((a, b) => a.offset - b.offset);
    return { title, name, type, unit, ranges };
  });
  const plain = (title: string, scalar: Scalar, unit?: Layout['unit']): Layout => {
    return { title, name: '', type: arrayOf(scalarType(scalar)), unit, ranges: [{ offset: 0, size: bytes }] };
  };
  const scalars = (['f32', 'u32', 'i32', 'f16'] as const).map((scalar) => plain(`plain ${scalar}`, scalar));
  return [...typed, ...scalars, plain('plain bytes', 'u32', 'hex')];
}
