import t = require("@babel/types");
import { programTest } from "../ast.js";
import type { Host } from "../rewrite/host.js";
import { quietImportThunk } from "../rewrite/own-imports.js";
import { isTypeScript } from "../specifiers.js";
import { bundlerEmitter, type BundlerOutput } from "./emitter.js";

const hasDecorators = programTest((node) => t.isDecorator(node));

/** The host for one file that the Vite or esbuild plugin compiles. */
export function pluginHost(
  output: Pick<BundlerOutput, "request" | "defersNatively">,
  cycleRisks: Host["cycleRisks"],
): Host {
  return {
    isBundler: true,
    cycleRisks,
    runtimeEntry: () => "v2/bundle",

    createEmitter: (sourceFile, prelude) =>
      bundlerEmitter(sourceFile, prelude, {
        ...output,
        unfollowed(importCall, patterns) {
          if (patterns.length > 0) return undefined;
          const thunk = quietImportThunk(sourceFile, importCall);
          return importCall.phase === "defer" ? prelude.callRuntime("warnsOfEagerness", thunk) : thunk;
        },
      }),

    // The types are still to be compiled, and may become references to the import.
    whyNotDeferred: ({ filename = "", program }) =>
      isTypeScript(filename) && hasDecorators(program.node)
        ? "the file has decorators, whose metadata may need it"
        : undefined,
  };
}
