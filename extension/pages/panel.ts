import { mountPanel } from '../../panels/app.tsx';
import { devtoolsHost } from '../host/devtools.ts';

const host = await devtoolsHost();
// For the panel's own console, and for tests.
Reflect.set(globalThis, 'passgraphHost', host);
mountPanel(document.body, host);
