/** What a replay said: of a fix, and of what a bug's author probably meant. */

import type { Intention, Proof } from '../../core/findings/proof.ts';
import type { CostComparison } from '../../core/results/timing.ts';
import type { Picture } from '../../core/results/verification.ts';
import { formatBytes, formatMs } from '../../core/text.ts';
import { Facts } from '../widgets/blocks.tsx';
import { type Basis, Mark, VERDICT_LOOKS, VerdictBadge } from '../widgets/marks.tsx';
import { PictureCanvas } from '../widgets/picture.tsx';

function marked(text: string | false | undefined, basis: Basis) {
  return (
    text && (
      <>
        {text} <Mark basis={basis} />
      </>
    )
  );
}

function describeTime({ before, after, withinNoise }: CostComparison, frames: number): string {
  const [was, is] = [before.time.median / frames, after.time.median / frames];
  const change = withinNoise ? 'within noise' : `${formatMs(Math.abs(was - is))} ${is < was ? 'less' : 'more'}`;
  return `${formatMs(was)} → ${formatMs(is)}, ${change}`;
}

function Figure({ picture, caption }: { picture: Picture; caption: string }) {
  return (
    <figure>
      <PictureCanvas picture={picture} label={caption} />
      <figcaption class="dim">{caption}</figcaption>
    </figure>
  );
}

export function ProofOutcome({ proof, frames, title }: { proof: Proof; frames: number; title?: string }) {
  const { verdict, summary, cost, trafficBytes, differences } = proof;
  const freed = cost ? cost.before.allocatedBytes - cost.after.allocatedBytes : 0;
  const image = differences.find((each) => each.image)?.image;
  return (
    <div class="findings-outcome" data-tone={VERDICT_LOOKS[verdict].tone} role="status">
      <p>
        {title && <strong>{title} </strong>}
        <VerdictBadge verdict={verdict} /> {summary}
      </p>
      {verdict === 'identical' && (
        <Facts
          facts={[
            [
              `${cost?.clock === 'wall-clock' ? 'Wall' : 'GPU'} time a frame`,
              marked(cost && describeTime(cost, frames), 'measured'),
            ],
            ['Memory saved', marked(freed > 0 && formatBytes(freed), 'measured')],
            ['Traffic saved a frame', marked(trafficBytes > 0 && formatBytes(trafficBytes), 'modelled')],
          ]}
        />
      )}
      {verdict === 'different' && image && (
        <div class="findings-pictures">
          <Figure picture={image} caption="What the fix would change" />
        </div>
      )}
    </div>
  );
}

export function IntentionOutcome({ intention: { summary, pictures, differences } }: { intention: Intention }) {
  const image = differences[0]?.image;
  return (
    <div class="findings-outcome" data-tone="info" role="status">
      <p>
        {summary} <Mark basis="measured" />
      </p>
      <div class="findings-pictures">
        {pictures && <Figure picture={pictures.actual} caption="Actual" />}
        {pictures && <Figure picture={pictures.intended} caption="Likely intended" />}
        {image && <Figure picture={image} caption="Difference" />}
      </div>
    </div>
  );
}
