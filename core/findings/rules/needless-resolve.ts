import { framesSeen, quoted } from '../../text.ts';
import type { Rule } from '../rule.ts';
import { bytesOf } from '../traffic.ts';
import { nameOf, whereIssued } from '../wording.ts';

export const needlessResolve: Rule = {
  name: 'needless-resolve',
  title: 'Needless resolve',
  severity: 'advice',
  *find({ graph, seen, live, complete, goesUnread }) {
    if (!complete) return;
    for (const pass of live) {
      for (const attachment of pass.attachments) {
        const { resolve, slot } = attachment;
        if (!resolve || !goesUnread(pass, attachment, (each) => each.resolve)) continue;
        const target = nameOf(graph, resolve.resource);
        const next = seen.fateOf(resolve, pass.id)?.pass;
        const replacer = next?.frame === pass.frame ? next : undefined;
        const fate = replacer
          ? `${quoted(replacer)} replaces that before anything reads it`
          : `nothing reads that in ${framesSeen(seen.graph.frames)}`;
        yield {
          subject: `${target} in ${quoted(pass)}`,
          at: whereIssued(pass),
          passes: replacer ? [pass.id, replacer.id] : [pass.id],
          resources: [resolve.resource],
          message: `${quoted(pass)} resolves into ${target}, but ${fate}.`,
          advice: `Leave resolveTarget out of ${quoted(pass)}. Resolve only in the last pass before a read.`,
          frames: seen.graph.frames,
          saving: { trafficBytes: bytesOf(graph, resolve) },
          fix: [{ kind: 'attachment', pass: pass.id, slot, dropResolve: true }],
        };
      }
    }
  },
};
