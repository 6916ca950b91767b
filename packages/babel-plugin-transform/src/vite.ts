import { vitePlugins } from "./bundlers/vite/plugin.js";
import { INSTALLED } from "./options.js";

/** Compiles `import defer` and `import source` in Vite's build, its development server and Vitest. */
function phaseImports(): { name: string }[] {
  return vitePlugins(INSTALLED, () => require.resolve(`${INSTALLED.runtime}/v2/vite`));
}

export = phaseImports;
