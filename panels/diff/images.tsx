import { signal } from '@preact/signals';
import { useState } from 'preact/hooks';
import type { Both, ImageAddress } from '../../core/diff/difference.ts';
import { Notice } from '../widgets/blocks.tsx';
import { Button, Toolbar } from '../widgets/controls.tsx';
import { useJob } from '../widgets/job.ts';
import { Mark } from '../widgets/marks.tsx';
import { PictureCanvas } from '../widgets/picture.tsx';
import { worker } from '../worker/client.ts';
import { HEAT_RAMP, type HeatMap, type Pictures } from './pictures.ts';

export interface Shown {
  readonly title: string;
  readonly images: Both<ImageAddress>;
}

const MODES = ['Side by side', 'Wipe', 'Heat map'] as const;
const mode = signal<(typeof MODES)[number]>('Side by side');

const brief = (value: number) => Number(value.toPrecision(3));

function SideBySide({ a, b }: Pictures) {
  return (
    <div class="diff-pair fill">
      {(
        [
          ['Before', a],
          ['After', b],
        ] as const
      ).map(([label, picture]) => (
        <figure class="diff-frame" style={{ '--ratio': picture.width / picture.height }}>
          <PictureCanvas picture={picture} label={label} />
          <figcaption>{label}</figcaption>
        </figure>
      ))}
    </div>
  );
}

/** The slider lies over the whole picture, so that pointer and keys both move the edge. */
function Wipe({ a, b }: Pictures) {
  const [edge, setEdge] = useState(50);
  return (
    <div class="diff-stage fill">
      <div class="diff-frame diff-wipe" style={{ '--ratio': b.width / b.height, '--edge': `${edge}%` }}>
        <PictureCanvas picture={b} label="After" />
        <PictureCanvas picture={a} label="Before" />
        <span>Before</span>
        <span>After</span>
        <input
          type="range"
          aria-label="Wipe"
          step={0.5}
          value={edge}
          onInput={(event) => setEdge(event.currentTarget.valueAsNumber)}
        />
      </div>
    </div>
  );
}

function Heat({ heat, tolerance }: { heat: HeatMap | null; tolerance: number }) {
  if (!heat) return <Notice tone="info">The two images differ in size, so they have no heat map.</Notice>;
  const { picture, beyond, total, largestError } = heat;
  const ramp = `linear-gradient(to right, ${HEAT_RAMP.map((color) => `rgb(${color.join(' ')})`).join()})`;
  return (
    <>
      <div class="diff-stage fill">
        <div class="diff-frame" style={{ '--ratio': picture.width / picture.height }}>
          <PictureCanvas picture={picture} label="Heat map" />
        </div>
      </div>
      <div class="diff-legend row">
        {largestError > 0 && (
          <>
            {tolerance} <span class="diff-ramp" style={{ background: ramp }} /> {brief(largestError)}
          </>
        )}
        <span class="dim">
          {beyond.toLocaleString('en-US')} of {total.toLocaleString('en-US')} texels differ
          {tolerance > 0 && ` by more than ${tolerance}`}
        </span>
        <Mark basis="measured" />
      </div>
    </>
  );
}

export function Images({ shown: { title, images }, tolerance }: { shown: Shown; tolerance: number }) {
  const { value, error, pending } = useJob(
    (task) => worker.diff.pictures({ images, tolerance }, task),
    [images, tolerance],
  );
  return (
    <section class="diff-images column" aria-label="Images" aria-busy={pending}>
      <Toolbar label="Images">
        <h3 class="ellipsis fill" title={title}>
          {title}
        </h3>
        {MODES.map((name) => (
          <Button variant="quiet" pressed={mode.value === name} onClick={() => (mode.value = name)}>
            {name}
          </Button>
        ))}
      </Toolbar>
      {error && <Notice tone="error">{error}</Notice>}
      {!value && pending && <p class="padded dim">Replaying both sides…</p>}
      {value && mode.value === 'Side by side' && <SideBySide {...value} />}
      {value && mode.value === 'Wipe' && <Wipe {...value} />}
      {value && mode.value === 'Heat map' && <Heat heat={value.heat} tolerance={tolerance} />}
    </section>
  );
}
