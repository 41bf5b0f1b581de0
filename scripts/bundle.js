import { build } from 'vite';

/**
 * Bundles one entry into one script, in memory.
 *
 * @param {string} entry
 * @param {{ format?: 'es' | 'iife', name?: string, minify?: boolean }} [options] `name` is the global of an IIFE.
 */
export async function bundle(entry, { format = 'es', name = 'passgraph', minify = false } = {}) {
  const results = await build({
    configFile: false,
    logLevel: 'error',
    publicDir: false,
    define: { 'process.env.NODE_ENV': '"production"' },
    build: {
      write: false,
      minify,
      target: 'es2023',
      lib: { entry, formats: [format], name },
      rolldownOptions: { output: { codeSplitting: false } },
    },
  });
  const [result] = [results].flat();
  if (!result || !('output' in result)) throw new Error(`Bundling ${entry} gave no output.`);
  return result.output[0].code;
}
