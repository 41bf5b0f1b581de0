import type { ComponentChildren } from 'preact';
import type { Capture } from '../../core/capture/capture.ts';
import { plural } from '../../core/text.ts';
import { coverPicture } from '../state/cover.ts';
import { standingFindings } from '../state/results.ts';
import { activeView } from '../state/selection.ts';
import { capture, source } from '../state/session.ts';
import { addStyles } from '../styles.ts';
import { formatTime } from '../text.ts';
import type { PlanProps, View } from '../view.ts';
import { Facts, Notice } from '../widgets/blocks.tsx';
import { Button } from '../widgets/controls.tsx';
import { FindingLine } from '../widgets/finding-line.tsx';
import { PictureCanvas } from '../widgets/picture.tsx';
import { Figures } from './figures.tsx';
import css from './overview.css?inline';
import { Verdict } from './verdict.tsx';

addStyles(css);

const TOP_FINDINGS = 4;
const MOST_GAPS = 8;

function Card({ title, children }: { title: string; children: ComponentChildren }) {
  return (
    <section class="overview-card" aria-label={title}>
      <h2>{title}</h2>
      {children}
    </section>
  );
}

function TopFindings() {
  const found = standingFindings.value;
  if (!found) return <p class="dim">Looking…</p>;
  if (found.length === 0)
    return <p class="dim">No rule found a bug or waste. To watch the frame pass by pass, open Debug.</p>;
  return (
    <>
      {found.slice(0, TOP_FINDINGS).map((finding) => (
        <FindingLine finding={finding} linked />
      ))}
      <Button onClick={() => (activeView.value = 'findings')}>See {plural(found.length, 'finding')}</Button>
    </>
  );
}

function Gaps({ capture: { gaps } }: { capture: Capture }) {
  if (gaps.length === 0) return null;
  return (
    <Notice tone="warning">
      <b>The capture has {plural(gaps.length, 'gap')}, so it cannot verify as identical.</b>
      {gaps.slice(0, MOST_GAPS).map(({ reason }) => (
        <p>{reason}</p>
      ))}
      {gaps.length > MOST_GAPS && <p>And {gaps.length - MOST_GAPS} more.</p>}
    </Notice>
  );
}

function About({ graph }: Pick<PlanProps, 'graph'>) {
  const { meta, devices = [], errors = [] } = capture.value ?? {};
  const picture = coverPicture.value;
  const uploads = graph.passes.filter(({ kind }) => kind === 'upload').length;
  const draws = graph.passes.reduce((sum, { work }) => sum + (work?.draws ?? 0), 0);
  const adapters = devices.map(({ adapter }) => `${adapter.vendor} ${adapter.architecture}`.trim());
  const counts = [
    plural(graph.passes.length - uploads, 'pass'),
    plural(draws, 'draw'),
    plural(uploads, 'upload'),
    plural(graph.resources.length, 'resource'),
  ];
  return (
    <div class="overview-about">
      <Facts
        facts={[
          ['Name', source.value?.name],
          ['Page', meta && `${meta.url}${meta.context === 'page' ? '' : ` (${meta.context})`}`],
          ['Taken', meta && formatTime(meta.createdAt)],
          ['Adapter', [...new Set(adapters)].join(', ')],
          ['Frames', `${graph.frames} recorded, then ${graph.watchedFrames} watched`],
          ['Holds', counts.join(', ')],
          ['Errors', errors.length > 0 && `${errors.length} raised by the browser`],
        ]}
      />
      {picture && <PictureCanvas picture={picture} label="The last picture of the capture" />}
    </div>
  );
}

function Overview(props: PlanProps) {
  return (
    <div class="overview scroll fill" tabIndex={0}>
      <div>
        <Card title="Verdict">
          {capture.value && <Gaps capture={capture.value} />}
          <Verdict />
        </Card>
        <Card title="Top findings">
          <TopFindings />
        </Card>
      </div>
      <div>
        <Card title={`Recorded against compiled, for ${props.plan.options.target}`}>
          <Figures {...props} />
        </Card>
        <Card title={capture.value ? 'Capture' : 'Graph'}>
          <About graph={props.graph} />
        </Card>
      </div>
    </div>
  );
}

export const view: View = { title: 'Overview', needs: 'graph', Component: Overview };
