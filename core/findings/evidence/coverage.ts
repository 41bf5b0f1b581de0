/** Whether a pass's first draw is a triangle or quad that reaches every sample of its targets. */

import type { RenderPassCommand } from '../../capture/commands.ts';
import type { RenderPipelineObject } from '../../capture/objects.ts';
import { type Call, callsOf, commandOf } from '../../graph/calls.ts';
import type { Pass } from '../../graph/graph.ts';
import { stagesOf } from '../../graph/pipelines.ts';
import { renderArea } from '../edits/render-pass.ts';
import { tests } from './depth.ts';
import type { Evidence } from './evidence.ts';
import { positionsOf } from './vertices.ts';

export interface FullScreenDraw {
  readonly call: Call;
  readonly pipeline: RenderPipelineObject;
  /** Whether its fragment shader has one of these words, in any code that it reaches. */
  mentions(...words: string[]): boolean;
  /** Whether it leaves nothing of what this colour attachment held. */
  replaces(slot: number): boolean;
}

type Point = readonly number[];
type Triangle = readonly [Point, Point, Point];

const CORNERS = [
  [-1, -1],
  [1, -1],
  [1, 1],
  [-1, 1],
];
const TOLERANCE = 1e-5;

const turn = (a: Point, b: Point, c: Point) => (b[0]! - a[0]!) * (c[1]! - a[1]!) - (b[1]! - a[1]!) * (c[0]! - a[0]!);

function contains([a, b, c]: Triangle, point: Point): boolean {
  const sign = Math.sign(turn(a, b, c));
  return [turn(a, b, point), turn(b, c, point), turn(c, a, point)].every((side) => side * sign >= -TOLERANCE);
}

function visibleTriangles({ primitive }: RenderPipelineObject, points: readonly Point[]): Triangle[] {
  const corners = { 'triangle-list': [0, 1, 2, 3, 4, 5], 'triangle-strip': [0, 1, 2, 2, 1, 3] }[primitive.topology];
  const triangles = [corners?.slice(0, 3), corners?.slice(3)].map((indices) =>
    indices?.flatMap((at) => (points[at] ? [points[at]] : [])),
  );
  return (triangles.filter((each) => each?.length === 3) as unknown as Triangle[]).filter((triangle) => {
    const isFront = turn(...triangle) > 0 === (primitive.frontFace === 'ccw');
    return turn(...triangle) !== 0 && primitive.cullMode !== (isFront ? 'front' : 'back');
  });
}

/** One triangle holds all four corners, or two hold the halves on either side of a diagonal. */
function coverScreen(triangles: readonly Triangle[]): boolean {
  const holdsAllBut = (corner: number) =>
    triangles.some((triangle) => CORNERS.every((point, at) => at === corner || contains(triangle, point)));
  return (holdsAllBut(0) && holdsAllBut(2)) || (holdsAllBut(1) && holdsAllBut(3));
}

function passesDepthTest(
  { depthStencil }: RenderPipelineObject,
  command: RenderPassCommand,
  call: Call,
  depth: number,
) {
  if (!tests(depthStencil, 'depth')) return true;
  const { depthLoadOp, depthClearValue = 0 } = command.depthStencilAttachment ?? {};
  const { minDepth = 0, maxDepth = 1 } = call.state.viewport ?? {};
  const { depthCompare = '', depthBias, depthBiasSlopeScale } = depthStencil!;
  if (depthLoadOp !== 'clear' || depthBias !== 0 || depthBiasSlopeScale !== 0) return false;
  const excess = minDepth + depth * (maxDepth - minDepth) - depthClearValue;
  if (Math.abs(excess) < 1e-3) return excess === 0 && depthCompare.endsWith('-equal') && depthCompare !== 'not-equal';
  return depthCompare.startsWith(excess < 0 ? 'less' : 'greater');
}

/** Undefined also where that cannot be worked out. */
export function fullScreenDraw(evidence: Evidence, pass: Pass): FullScreenDraw | undefined {
  const { capture } = evidence;
  const command = capture && commandOf(capture, pass);
  if (!capture || command?.op !== 'renderPass') return undefined;
  const [call] = callsOf(capture, pass);
  if (call?.pipeline?.type !== 'renderPipeline') return undefined;
  const { pipeline, state } = call;
  const { multisample, depthStencil, fragment } = pipeline;
  const [width, height] = renderArea(capture, command);
  const isWhole = [state.viewport, state.scissor].every(
    (box) => !box || (box.x === 0 && box.y === 0 && box.width === width && box.height === height),
  );
  const everySample = (~multisample.mask & ((1 << multisample.count) - 1)) === 0 && !multisample.alphaToCoverageEnabled;
  if (!isWhole || !everySample || tests(depthStencil, 'stencil')) return undefined;

  const [vertex, shader] = stagesOf(capture, pipeline).map(({ entry }) => ('failure' in entry ? undefined : entry));
  const positions = vertex && shader && positionsOf(evidence, pass.id, call);
  if (!positions?.every(([, , z = 0, w = 0]) => w > 0 && z >= 0 && z <= w)) return undefined;
  const points = positions.map((position) => position.map((each) => each / position[3]!));
  if (!points.every(([, , depth]) => passesDepthTest(pipeline, command, call, depth!))) return undefined;
  if (!coverScreen(visibleTriangles(pipeline, points))) return undefined;

  const text = new Set(shader!.canonicalText().split(' '));
  const mentions = (...words: string[]) => words.some((word) => text.has(word));
  if (mentions('sample_mask', 'frag_depth') || vertex!.canonicalText().includes('clip_distances')) return undefined;
  return {
    call,
    pipeline,
    mentions,
    replaces(slot) {
      const target = fragment?.targets[slot];
      return target?.writeMask === 0xf && !target.blend && !mentions('discard');
    },
  };
}
