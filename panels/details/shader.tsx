import { useMemo, useState } from 'preact/hooks';
import type { ShaderModuleObject } from '../../core/capture/objects.ts';
import { tokenize, type TokenKind } from '../../core/wgsl/tokens.ts';
import { Button } from '../widgets/controls.tsx';
import { VirtualList } from '../widgets/virtual-list.tsx';

type Piece = { readonly text: string; readonly kind?: TokenKind | 'type' };

const BUILT_IN_TYPE =
  /^(bool|[iuf]32|f16|vec[234][iufh]?|mat[234]x[234][fh]?|array|atomic|ptr|sampler\w*|texture_\w+)$/;
const LINE_HEIGHT = 16;
/** Minified shaders come as one line, which is then broken at the next end of a statement. */
const LONGEST_LINE = 240;

function highlight(code: string): Piece[][] {
  const lines: Piece[][] = [[]];
  let [end, length] = [0, 0];
  const breakLine = () => {
    lines.push([]);
    length = 0;
  };
  const add = (text: string, kind?: Piece['kind']) =>
    text.split(/\r\n?|\n/).forEach((part, index) => {
      if (index > 0) breakLine();
      if (part) lines.at(-1)!.push({ text: part, kind });
      length += part.length;
    });
  for (const { kind, text, start } of tokenize(code)) {
    add(code.slice(end, start));
    add(text, text === '@' ? 'attribute' : kind === 'identifier' && BUILT_IN_TYPE.test(text) ? 'type' : kind);
    end = start + text.length;
    if (length > LONGEST_LINE && /^[;{}]$/.test(text) && !/[\r\n]/.test(code[end] ?? '')) breakLine();
  }
  return lines;
}

const highlighted = new WeakMap<ShaderModuleObject, Piece[][]>();

/** A module's WGSL, scrolled to its entry point. */
export function ShaderText({ module, entryPoint }: { module: ShaderModuleObject; entryPoint: string | undefined }) {
  const [copied, setCopied] = useState(false);
  const lines = highlighted.get(module) ?? highlighted.set(module, highlight(module.code)).get(module)!;
  const entry = useMemo(
    () => lines.findIndex((line) => line.some(({ text }, at) => text === entryPoint && line[at - 2]?.text === 'fn')),
    [lines, entryPoint],
  );
  const copy = () => {
    // Devtools denies its panels the asynchronous clipboard.
    const fill = (event: ClipboardEvent) => {
      event.preventDefault();
      event.clipboardData?.setData('text/plain', module.code);
    };
    document.addEventListener('copy', fill);
    setCopied(document.execCommand('copy'));
    document.removeEventListener('copy', fill);
  };
  const row = (index: number) => (
    <>
      <span class="wgsl-line-number">{index + 1}</span>
      <code class={index === entry ? 'wgsl-entry' : undefined}>
        {lines[index]!.map(({ text, kind }) => (kind ? <span class={`wgsl-${kind}`}>{text}</span> : text))}
      </code>
    </>
  );
  return (
    <div class="wgsl">
      <VirtualList
        label="WGSL"
        count={lines.length}
        row={row}
        rowHeight={LINE_HEIGHT}
        maxHeight={20 * LINE_HEIGHT}
        startAt={entry - 2}
      />
      <Button icon={copied ? 'check' : 'copy'} title="Copy the shader" onClick={copy} />
    </div>
  );
}
