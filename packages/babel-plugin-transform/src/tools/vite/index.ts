import { vitePlugins } from "./plugin.js";
import { INSTALLED, readBundlerOptions, type BundlerOptions } from "../../options.js";

/** Compiles `import defer` and `import source` in Vite's build, its development server and Vitest. */
function phaseImports(options: BundlerOptions = {}): { name: string }[] {
  return vitePlugins(readBundlerOptions(options, INSTALLED), () => require.resolve(`${INSTALLED.runtime}/v3/vite`));
}

export = phaseImports;
