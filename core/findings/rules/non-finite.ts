import { groupBy } from '../../groups.ts';
import { listed, plural, quoted } from '../../text.ts';
import type { Rule } from '../rule.ts';
import { nameOf, whereIssued } from '../wording.ts';

export const nonFinite: Rule = {
  name: 'non-finite',
  title: 'NaN or infinity',
  severity: 'error',
  *find({ graph, nonFinite: scan }) {
    // Passes that only hand one on are not at fault. Where all do, it came from before the window.
    const makers = scan.filter(({ inherited }) => inherited.length === 0);
    for (const [first, ...others] of groupBy(
      makers.length > 0 ? makers : scan.slice(0, 1),
      ({ pass }) => pass,
    ).values()) {
      const { resource, nan, infinite, x, y, mip, inherited } = first!;
      const pass = graph.passes[first!.pass]!;
      const counts = [nan > 0 && plural(nan, 'NaN texel'), infinite > 0 && plural(infinite, 'infinite texel')];
      const where = `${nameOf(graph, resource)}, the first at (${x}, ${y})${mip > 0 ? ` of mip ${mip}` : ''}`;
      const source =
        inherited.length > 0
          ? `They were in ${listed(inherited.map((id) => nameOf(graph, id)))} before the window began.`
          : 'No texture that it reads has any.';
      yield {
        subject: quoted(pass),
        at: whereIssued(pass),
        // An infinity may be meant, as the far end of a distance field.
        severity: nan > 0 ? 'error' : 'warning',
        passes: [pass.id],
        resources: [resource, ...others.map((other) => other.resource), ...inherited],
        message: `${quoted(pass)} leaves ${listed(counts.filter((count) => count !== false))} in ${where}. ${source}`,
        advice:
          inherited.length > 0
            ? 'A history buffer keeps them for ever. Capture from page load to find the pass that made them.'
            : 'Check its buffers, and look in its shader for a division by zero, a root, logarithm or power of a ' +
              'negative number, a normalized zero vector, or a value too large for the format.',
        frames: graph.frames,
      };
    }
  },
};
