import type { Plugin } from "esbuild";
import { esbuildPlugin } from "./plugin.js";
import { INSTALLED, readBundlerOptions, type BundlerOptions } from "../../options.js";

/** Compiles `import defer` and `import source` in an esbuild bundle. */
function phaseImports(options: BundlerOptions = {}): Plugin {
  return esbuildPlugin(readBundlerOptions(options, INSTALLED));
}

export = phaseImports;
