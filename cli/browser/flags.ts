/** WebGPU on the CPU. Without the Vulkan pair, the first canvas frame loses the device. */
export const SOFTWARE_GPU_FLAGS = [
  '--enable-unsafe-webgpu',
  '--use-webgpu-adapter=swiftshader',
  '--enable-features=Vulkan',
  '--use-vulkan=swiftshader',
  '--use-angle=swiftshader',
  // Not needed for WebGPU, but SwiftShader draws pages and devtools far more slowly than the software compositor.
  '--disable-gpu-compositing',
];

const DISABLED_FEATURES = [
  // Each new window would render the address bar's menus ahead of time, which doubles the cost of opening it.
  'WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup,InitialWebUI,PreloadTopChromeWebUI',
  // Our list replaces Playwright's, so it repeats what that needs to drive a page and to keep the browser offline.
  'AvoidUnnecessaryBeforeUnloadCheckSync,DestroyProfileOnBrowserClose,PaintHolding,HttpsUpgrades',
  'HttpsFirstBalancedModeAutoEnable,LensOverlay,MediaRouter,OptimizationHints,NetworkTimeServiceQuerying',
  'AimEnabled,PreconnectToSearch,msForceBrowserSignIn',
];

/** Keeps the browser from talking to anything but the page. */
export const QUIET_FLAGS = [
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  `--disable-features=${DISABLED_FEATURES.join()}`,
];

/** Headless browsers leave the GPU off unless asked. On Linux, WebGPU also needs Vulkan switched on. */
export const HARDWARE_GPU_FLAGS = [
  '--enable-gpu',
  ...(process.platform === 'linux' ? ['--enable-unsafe-webgpu', '--enable-features=Vulkan', '--use-angle=vulkan'] : []),
];

/** Timestamps are otherwise rounded to 0.1 ms. Only for our own replay page: fine clocks help attacks. */
export const FINE_TIMESTAMP_FLAGS = ['--disable-dawn-features=timestamp_quantization'];
