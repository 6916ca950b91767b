import { build } from "rolldown";

/** Rolldown, with output that stays readable in a debugger. A warning fails the build. */
export async function bundle({ output, resolve, ...input }) {
  const result = await build({
    preserveEntrySignatures: "allow-extension",
    resolve: { extensionAlias: { ".js": [".ts", ".js"] }, ...resolve },
    optimization: { inlineConst: false },
    checks: { pluginTimings: false },
    onLog: (level, log, report) => report(level === "warn" ? "error" : level, log),
    ...input,
    output: {
      // A `const` would clash with the names that Jest gives a module, such as `jest`.
      topLevelVar: true,
      strict: true,
      minify: false,
      minifyInternalExports: false,
      comments: { jsdoc: false },
      generatedCode: { symbols: false },
      ...output,
    },
  });
  return result.output;
}
