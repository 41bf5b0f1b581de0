import { until } from '../../cli/browser/devtools.ts';

/**
 * Opens Firefox's toolbox on the selected tab, at the Passgraph panel. Firefox must have been started with
 * `--remote-allow-system-access`. WebDriver does not list the panel, so a frame script works it.
 */
export async function showFirefoxPanel({ connection }) {
  const { result: tree } = await connection.send('browsingContext.getTree', { 'moz:scope': 'chrome' });
  const target = { context: tree.contexts[0].context };
  async function inWindow(expression) {
    const { result } = await connection.send('script.evaluate', { expression, target, awaitPromise: true });
    if (result.type === 'exception') throw new Error(result.exceptionDetails.text);
    return result.result.value;
  }

  await inWindow(`ChromeUtils.importESModule('resource://devtools/shared/loader/Loader.sys.mjs')
    .require('devtools/client/framework/devtools').gDevTools.showToolboxForTab(gBrowser.selectedTab)
    .then((toolbox) => void (window.toolbox = toolbox))`);
  const tool = await until('The Passgraph tab', () =>
    inWindow(`window.toolbox.getAdditionalTools().find(({ label }) => label === 'Passgraph')?.id`),
  );
  await inWindow(`window.toolbox.selectTool('${tool}').then(() => {})`);

  /** Gives undefined while the panel is still loading. */
  function inPanel(expression) {
    const script = `try { sendAsyncMessage('result', (({ document }) => ${expression})(content)); } catch { sendAsyncMessage('result'); }`;
    return inWindow(`new Promise((resolve) => {
      const frame = window.toolbox.doc.getElementById('toolbox-panel-iframe-${tool}');
      const manager = frame.contentDocument.querySelector('browser')?.messageManager;
      if (!manager) return resolve();
      setTimeout(resolve, 5000);
      manager.addMessageListener('result', function answer({ data }) {
        manager.removeMessageListener('result', answer);
        resolve(data);
      });
      manager.loadFrameScript(${JSON.stringify(`data:,${encodeURIComponent(script)}`)}, false);
    })`);
  }

  return {
    text: () => inPanel('document.body.innerText'),
    click: (name) =>
      until(`The control "${name}"`, () =>
        inPanel(`{
          const control = [...document.querySelectorAll('button:enabled, label')].find(
            ({ textContent, title }) => [textContent, title].includes(${JSON.stringify(name)}),
          );
          control?.click();
          return Boolean(control);
        }`),
      ),
  };
}
