/**
 * How a frame learns its settings before the page's scripts run.
 *
 * A content script is matched on its own frame's URL, takes no arguments, and can read storage only
 * asynchronously. But an embedded frame must be hooked only under an enabled site. All that a
 * registration can vary is its list of files, so that list spells a Bloom filter: each file
 * `marks/N.js` sets bit N, and the gate, which runs last, looks up the top frame's site.
 *
 * This is plain JavaScript, since the build writes those files.
 */

export const MARK_COUNT = 256;
/** The global that the marks fill. The gate deletes it. */
export const MARKS_GLOBAL = 'passgraphMarks';

/** @typedef {'enabled' | 'hookWorkers' | 'awaitCapture'} Flag */

const MARKS_PER_FLAG = 6;

/**
 * @param {Flag} flag
 * @param {string} site
 */
export function marksOf(flag, site) {
  return Array.from({ length: MARKS_PER_FLAG }, (_, round) => {
    // FNV-1a, mixed at the end so that the last digit of a port reaches the top byte.
    let hash = 0x811c9dc5;
    for (const letter of `${round} ${flag} ${site}`) hash = Math.imul(hash ^ letter.charCodeAt(0), 0x01000193);
    return (Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d) >>> 24) % MARK_COUNT;
  });
}

/** @param {number} mark */
export function markFile(mark) {
  return `marks/${mark}.js`;
}
