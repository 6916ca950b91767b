// ES modules on Node, and scripts that keep their native `import()`.
import type { NodePath } from "@babel/core";
import type * as t from "@babel/types";
import { NODE_TRAITS } from "../../plan/disk-host.js";
import { exactTypeOf } from "../../plan/module-types.js";
import { requiredNamesOf, type PlannedImport } from "../../plan/types.js";
import { identifier, importMeta, importNamespace, member, object } from "../ast.js";
import { freeNames } from "../names.js";
import { oneByOne, type DeferredCode, type Output } from "../output.js";
import { nativeImportThunk } from "../own-imports.js";
import type { SourceFile } from "../source-file.js";
import { commonJS, formatFor } from "./commonjs.js";
import { cannotFollow } from "./unsupported.js";

function referrer(file: SourceFile, path: NodePath): t.Expression {
  if (!file.isScript) return importMeta();
  freeNames(file, path.scope, "__filename");
  return identifier("__filename");
}

function handleFor({ prelude }: SourceFile, planned: PlannedImport): t.Expression {
  const { specifier, type, reexportPaths, eagerNames, scan: { likelyBroken, installed } = {} } = planned;
  prelude.tracerHints.add([specifier]);
  if (reexportPaths) {
    const paths = reexportPaths.map(({ name, steps }) => [name, ...steps.map(({ star }) => star)]);
    const names = requiredNamesOf(planned);
    const options = object({ takes: eagerNames, names: names.length > 0 && names, installed });
    return prelude.callRuntime("pastBarrel", importMeta(), specifier, paths, options);
  }
  // What looks broken is linked at start-up, so that its error comes when an ordinary import's would.
  const options = object({ type, link: likelyBroken, installed: !likelyBroken && installed });
  return prelude.callRuntime("defer", importMeta(), specifier, options);
}

/** Node cannot defer over top-level await, Wasm or an addon. An ordinary import stays in place, and the handle only wraps it. */
function importAtOnce(
  { prelude, program, host }: SourceFile,
  { specifier, type, bindings, scan }: PlannedImport,
): DeferredCode {
  const imported = program.scope.generateUid(`${bindings[0]?.localName ?? "unused"}Module`);
  const options = object({ type, imported: identifier(imported), cyclic: scan?.cyclic });
  return {
    inPlace: importNamespace(imported, specifier, exactTypeOf(host, specifier, "any")),
    handle: prelude.callRuntime("defer", importMeta(), specifier, options),
    finish: scan?.cyclic ? (handle) => prelude.callRuntime("finished", handle) : undefined,
  };
}

/** @vitejs/plugin-react names no caller, but nothing else passes these options together. */
function isFromReactPlugin({ caller, settings, file }: SourceFile): boolean {
  const { parserOpts, generatorOpts, sourceMaps } = file.opts;
  const hasItsOptions = parserOpts?.allowAwaitOutsideFunction && generatorOpts?.decoratorsBeforeExport && sourceMaps;
  return settings.host === "auto" && caller.name === "" && !!hasItsOptions;
}

export const node: Output = {
  option: "node",
  traits: NODE_TRAITS,
  variant: ({ moduleTransform }) => (moduleTransform === "commonjs" ? commonJS : undefined),
  whyUnsupported: (file) => (isFromReactPlugin(file) ? cannotFollow("Vite", file) : undefined),
  runtimeEntry: (file) => `${file.settings.barrels ? "v3" : formatFor(file)}/node`,

  // Whichever member starts first runs the runtime for all of them.
  enterCycle: ({ prelude }) => void prelude.importRuntime("defer"),

  deferred: oneByOne((file, planned) =>
    planned.scan?.chainToAsync ? importAtOnce(file, planned) : { handle: handleFor(file, planned) },
  ),

  source({ prelude }, { specifier, type }) {
    prelude.tracerHints.add([specifier]);
    return prelude.callRuntime("source", importMeta(), specifier, type);
  },

  importCall(file, importCall) {
    const { path, phase, specifier, options, scan } = importCall;
    const { prelude } = file;
    prelude.tracerHints.addCall(importCall);
    if (phase === "source") return prelude.callRuntime("importSource", referrer(file, path), specifier, options);
    if (phase === "defer") {
      const hint = scan?.chainToAsync ? "async" : scan && !scan.likelyBroken && !scan.overLimit ? "sync" : undefined;
      return prelude.callRuntime("importDefer", referrer(file, path), specifier, options, hint);
    }
    const base = file.isScript ? referrer(file, path) : member(importMeta(), "url");
    return prelude.callRuntime("dynamicImport", nativeImportThunk(file, importCall), base, specifier, options);
  },
};
