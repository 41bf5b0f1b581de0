/** The state in which one draw or dispatch runs. */

import type { Capture } from '../../core/capture/capture.ts';
import { findObject } from '../../core/capture/lookup.ts';
import type { ObjectId } from '../../core/capture/objects.ts';
import { bindingsOf, type GroupBinding } from '../../core/graph/bindings.ts';
import type { Call, Pipeline } from '../../core/graph/calls.ts';
import type { Graph, PassId } from '../../core/graph/graph.ts';
import { stagesOf } from '../../core/graph/pipelines.ts';
import { formatBytes } from '../../core/text.ts';
import { Facts, Section, type Fact } from '../widgets/blocks.tsx';
import { ResourceLink, SiteLink } from '../widgets/links.tsx';
import { Table } from '../widgets/table.tsx';
import { ShaderText } from './shader.tsx';
import { describeArguments, describeFields, MODE_VERBS, objectName } from './wording.ts';

interface CallProps {
  capture: Capture;
  graph: Graph;
  pass: PassId;
  call: Call;
}

/** A link where the object is a resource of the graph or a view of one, and otherwise its name. */
function ObjectLink({ capture, graph, pass, id }: CallProps & { id: ObjectId }) {
  const object = findObject(capture, id);
  const storage = object?.type === 'view' ? object.texture : id;
  const resource = graph.resources.find((candidate) => candidate.object === storage);
  if (resource) return <ResourceLink resource={resource.id} afterPass={pass} />;
  return (
    <span title={object?.type === 'sampler' ? describeFields(capture, object.state) : undefined}>
      {objectName(capture, id)}
    </span>
  );
}

function pipelineFacts(capture: Capture, pipeline: Pipeline): Fact[] {
  const stages = stagesOf(capture, pipeline).map(({ stage, descriptor, entry }): Fact => {
    const name = 'failure' in entry ? (descriptor.entryPoint ?? '') : entry.name;
    const size =
      stage === 'compute' &&
      !('failure' in entry) &&
      `${entry.workgroupSize(descriptor.constants)} invocations a group`;
    const constants = describeFields(capture, descriptor.constants ?? {});
    return [`${stage[0]!.toUpperCase()}${stage.slice(1)}`, [`${name}()`, size, constants].filter(Boolean).join(', ')];
  });
  if (pipeline.type === 'computePipeline') return stages;
  const { primitive, depthStencil: depth, multisample, fragment, vertex } = pipeline;
  const targets = (fragment?.targets ?? []).map((target, index): Fact => {
    const mask =
      target &&
      target.writeMask !== 15 &&
      `writes ${[...'rgba'].filter((_, bit) => target.writeMask & (1 << bit)).join('') || 'nothing'}`;
    const blend = target?.blend && `blend ${describeFields(capture, target.blend)}`;
    return [`Target ${index}`, [target?.format, mask, blend].filter(Boolean).join(', ')];
  });
  const layouts = vertex.buffers.map((layout, slot): Fact => {
    const attributes = layout?.attributes.map(
      ({ shaderLocation, format, offset }) => `@${shaderLocation} ${format} +${offset}`,
    );
    return [`Layout ${slot}`, layout && `${layout.arrayStride} B a ${layout.stepMode}: ${attributes!.join(', ')}`];
  });
  const biased = depth && (depth.depthBias !== 0 || depth.depthBiasSlopeScale !== 0);
  const stencil = depth?.format.includes('stencil') && depth;
  return [
    ...stages,
    [
      'Primitive',
      `${primitive.topology}, cull ${primitive.cullMode}, front ${primitive.frontFace}${primitive.unclippedDepth ? ', unclipped depth' : ''}`,
    ],
    ...layouts,
    ...targets,
    [
      'Depth',
      depth &&
        `${depth.format}, ${depth.depthCompare ?? 'always'}, ${depth.depthWriteEnabled ? 'writes' : 'read only'}`,
    ],
    ['Depth bias', biased && `${depth.depthBias}, slope ${depth.depthBiasSlopeScale}, clamp ${depth.depthBiasClamp}`],
    ['Stencil front', stencil && describeFields(capture, stencil.stencilFront)],
    ['Stencil back', stencil && describeFields(capture, stencil.stencilBack)],
    [
      'Stencil masks',
      stencil && `read 0x${stencil.stencilReadMask.toString(16)}, write 0x${stencil.stencilWriteMask.toString(16)}`,
    ],
    ['Samples', multisample.count > 1 && describeFields(capture, multisample)],
  ];
}

function PipelineState({ capture, call: { pipeline, state, immediates } }: CallProps) {
  if (!pipeline) return <p class="dim">No pipeline is set, or the capture lacks it.</p>;
  return (
    <Facts
      facts={[
        [
          'Pipeline',
          <>
            {objectName(capture, pipeline.id)} <SiteLink site={pipeline.site} />
          </>,
        ],
        ['Invalid', pipeline.invalid],
        ...pipelineFacts(capture, pipeline),
        ['Viewport', state.viewport && describeArguments(capture, state.viewport)],
        ['Scissor', state.scissor && describeArguments(capture, state.scissor)],
        ['Blend constant', state.blendConstant?.join(', ')],
        ['Stencil reference', state.stencilReference],
        ['Immediates', immediates.length > 0 && formatBytes(immediates.length)],
      ]}
    />
  );
}

function Bindings(props: CallProps) {
  const { vertexBuffers, indexBuffer } = props.call;
  const range = ({ offset, size }: { offset: number; size: number }) =>
    size ? `${formatBytes(size)}${offset ? ` at ${offset}` : ''}` : '';
  const use = ({ usage, mode }: GroupBinding) => (mode ? MODE_VERBS[mode] : usage ? 'bound only' : '');
  const rows = [
    ...bindingsOf(props.capture, props.call).map((bound) => ({
      slot: `${bound.group}.${bound.binding} ${bound.variable?.name ?? ''}`,
      id: bound.object?.id,
      note: [use(bound), range(bound)],
    })),
    ...vertexBuffers.flatMap((set) => (set ? { slot: `vertex ${set.slot}`, id: set.buffer, note: [range(set)] } : [])),
    ...(indexBuffer ? [{ slot: 'index', id: indexBuffer.buffer, note: [indexBuffer.format, range(indexBuffer)] }] : []),
  ];
  if (rows.length === 0) return <p class="dim">Nothing is bound.</p>;
  return (
    <Table
      label="Bindings"
      rows={rows}
      columns={[
        { title: 'Slot', cell: ({ slot }) => <code>{slot}</code> },
        { title: 'Object', cell: ({ id }) => (id == null ? 'none' : <ObjectLink {...props} id={id} />) },
        { title: 'Use', cell: ({ note }) => <span class="dim">{note.filter(Boolean).join(', ')}</span> },
      ]}
    />
  );
}

export function CallDetails(props: CallProps) {
  const { capture, call } = props;
  const stages = call.pipeline ? stagesOf(capture, call.pipeline) : [];
  return (
    <>
      <Section title="Pipeline state">
        <PipelineState {...props} />
      </Section>
      <Section title="Bindings">
        <Bindings {...props} />
      </Section>
      {stages.map(({ stage, module, entry, descriptor }) => (
        <Section key={stage} title={`WGSL: ${stage}`} note={module?.label} closed>
          {'failure' in entry && (
            <p class="dim">Not analysed, so all that is bound counts as accessed: {entry.failure}.</p>
          )}
          {module && (
            <ShaderText
              key={call.pipeline!.id}
              module={module}
              entryPoint={'failure' in entry ? descriptor.entryPoint : entry.name}
            />
          )}
        </Section>
      ))}
    </>
  );
}
