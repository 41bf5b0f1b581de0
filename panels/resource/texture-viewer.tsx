import { useState } from 'preact/hooks';
import { formatInfo, mipExtent } from '../../core/capture/formats.ts';
import type { TextureShape } from '../../core/capture/objects.ts';
import type { Resource } from '../../core/graph/graph.ts';
import { subresourceAt } from '../../core/graph/subresources.ts';
import { codecOf } from '../../core/texels/codecs.ts';
import {
  type Channel,
  holdsLinearLight,
  INFINITY_COLOR,
  NAN_COLOR,
  type ValueRange,
} from '../../core/texels/picture.ts';
import { Notice } from '../widgets/blocks.tsx';
import { Button, Checkbox, NumberField, Select } from '../widgets/controls.tsx';
import { useJob } from '../widgets/job.ts';
import { worker } from '../worker/client.ts';
import { ProbedImage, type Texel } from './image.tsx';
import type { Moment, Subject } from './jobs.ts';
import { describeNonFinite, formatChannel } from './wording.ts';

type Part = Required<Omit<Subject, 'resource' | 'moment'>>;

const ZOOMS = [
  ['fit', 'Fit'],
  [1, '1×'],
  [4, '4×'],
  [16, '16×'],
] as const;

function PartControls({ shape, part, onChange }: { shape: TextureShape; part: Part; onChange: (part: Part) => void }) {
  const { aspects } = formatInfo(shape.format);
  const layersOf = (mip: number) => mipExtent(shape, mip)[2];
  const mips = Array.from({ length: shape.mipLevelCount }, (_, mip) => {
    return [mip, `${mip}: ${mipExtent(shape, mip).slice(0, 2).join('×')}`] as const;
  });
  return (
    <>
      {aspects.length > 1 && (
        <Select
          label="Aspect"
          value={part.aspect}
          choices={aspects.map((one) => [one, one])}
          onChange={(aspect) => onChange({ ...part, aspect })}
        />
      )}
      {mips.length > 1 && (
        <Select
          label="Mip"
          value={part.mip}
          choices={mips}
          onChange={(mip) => onChange({ ...part, mip, layer: Math.min(part.layer, layersOf(mip) - 1) })}
        />
      )}
      {shape.size[2] > 1 && (
        <NumberField
          label={shape.dimension === '3d' ? 'Slice' : 'Layer'}
          value={part.layer}
          min={0}
          max={layersOf(part.mip) - 1}
          onChange={(layer) => onChange({ ...part, layer })}
        />
      )}
      {shape.sampleCount > 1 && (
        <NumberField
          label="Sample"
          value={part.sample}
          min={0}
          max={shape.sampleCount - 1}
          onChange={(sample) => onChange({ ...part, sample })}
        />
      )}
    </>
  );
}

function TexelValue({ subject, cursor }: { subject: Subject; cursor: Texel }) {
  const [x, y] = cursor;
  const { value } = useJob((task) => worker.resource.texel({ subject, x, y }, task), [JSON.stringify(subject), x, y]);
  if (!value) return null;
  const names = subject.aspect === 'color' ? 'RGBA' : [subject.aspect];
  return (
    <>
      <span>
        ({value.x}, {value.y})
      </span>
      {value.channels.map((channel, index) => (
        <span>
          <span class="dim"> {names[index]}</span> {formatChannel(channel)}
        </span>
      ))}
    </>
  );
}

const Swatch = ({ color }: { color: readonly number[] }) => (
  <span class="resource-swatch" style={{ background: `rgb(${color.join(' ')})` }} />
);

export function TextureViewer({ resource, moment, start }: { resource: Resource; moment: Moment; start: number }) {
  const shape = resource.texture!;
  const [part, setPart] = useState<Part>({ ...subresourceAt(shape, start), sample: 0 });
  const [channel, setChannel] = useState<Channel>('rgb');
  const [range, setRange] = useState<ValueRange | undefined>();
  const [gamma, setGamma] = useState(holdsLinearLight(shape.format));
  const [markNonFinite, setMarks] = useState(true);
  const [zoom, setZoom] = useState<number | 'fit'>('fit');
  const [cursor, setCursor] = useState<Texel | null>(null);

  const subject = { resource: resource.id, ...part, moment };
  const request = { subject, options: { channel, range, gamma, markNonFinite } };
  const {
    value: shown,
    error,
    pending,
  } = useJob((task) => worker.resource.picture(request, task), [JSON.stringify(request)]);
  const channels = formatInfo(shape.format).compressed ? 4 : codecOf(shape.format, part.aspect).channels;
  const choices = (['rgb', 'r', 'g', 'b', 'a'] as const)
    .slice(0, channels + 1)
    .map((one) => [one, one.toUpperCase()] as const);
  const [low, high] = range ?? shown?.range ?? [0, 1];
  const rounded = (value: number) => Number(formatChannel(value, 6));

  return (
    <div class="resource-viewer column" aria-busy={pending}>
      <div class="row">
        <PartControls shape={shape} part={part} onChange={setPart} />
        {channels > 1 && <Select label="Channel" value={channel} choices={choices} onChange={setChannel} />}
        <Select<number | 'fit'> label="Zoom" value={zoom} choices={ZOOMS} onChange={setZoom} />
        <Checkbox label="Gamma" title="Shows the values as linear light" value={gamma} onChange={setGamma} />
        <span class="row resource-range">
          <NumberField label="Black" step="any" value={rounded(low)} onChange={(value) => setRange([value, high])} />
          <NumberField label="White" step="any" value={rounded(high)} onChange={(value) => setRange([low, value])} />
          <Button
            pressed={!range}
            title="Fits the range to the image"
            onClick={() => setRange(range ? undefined : [low, high])}
          >
            Auto
          </Button>
        </span>
      </div>
      {error && <Notice tone="error">{error}</Notice>}
      {!error && !shown && <p class="dim">Replaying…</p>}
      {shown && (
        <>
          <ProbedImage {...shown} label={resource.label} zoom={zoom} cursor={cursor} onCursor={setCursor} />
          <output class="row mono" aria-label="Value under the cursor">
            {cursor ? (
              <TexelValue subject={subject} cursor={cursor} />
            ) : (
              <span class="dim">Point at a texel to read it.</span>
            )}
          </output>
          <div class="dim">
            {shown.width}×{shown.height} {shape.format}, values from{' '}
            {shown.values.map((one) => formatChannel(one, 6)).join(' to ')}
          </div>
          {shown.nonFinite.first && (
            <div class="row">
              <Checkbox
                label={`Mark ${describeNonFinite(shown.nonFinite)}`}
                value={markNonFinite}
                onChange={setMarks}
              />
              {shown.nonFinite.nan > 0 && (
                <span>
                  <Swatch color={NAN_COLOR} /> NaN
                </span>
              )}
              {shown.nonFinite.infinite > 0 && (
                <span>
                  <Swatch color={INFINITY_COLOR} /> ∞
                </span>
              )}
              <Button onClick={() => setCursor(shown.nonFinite.first)}>Go to the first</Button>
            </div>
          )}
        </>
      )}
    </div>
  );
}
