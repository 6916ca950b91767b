import type { Plugin } from "esbuild";
import { esbuildPlugin } from "./bundlers/esbuild/plugin.js";
import { INSTALLED } from "./options.js";

/** Compiles `import defer` and `import source` in an esbuild bundle. */
function phaseImports(): Plugin {
  return esbuildPlugin(INSTALLED);
}

export = phaseImports;
