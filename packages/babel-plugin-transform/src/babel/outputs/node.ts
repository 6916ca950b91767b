import type { NodePath } from "@babel/core";
import type { OptionFile } from "../../plan/defer-option.js";
import type { ImportCall } from "../../syntax/import-calls.js";
import { byOptionOf } from "../../syntax/requests.js";
import { freeNames } from "../names.js";
import { importMeta, importNamespace, member, object } from "../ast.js";
import { scan, type Scan } from "../../scan/scan.js";
import type { SourceFile } from "../source-file.js";
import { oneByOne, type DeferredCode, type DeferredRequest, type Emitter, type Host } from "../output.js";
import { nativeImportThunk } from "../own-imports.js";
import type { Prelude } from "../prelude.js";
import { commonJSBarrels } from "../barrels/commonjs.js";
import { moduleBarrels } from "../barrels/modules.js";
import { routesFor } from "../../plan/reexport-paths.js";
import { commonJSEmitter, formatFor } from "./commonjs.js";
import { warnOfScan } from "../../plan/scan-warnings.js";
import { cannotFollow } from "./unsupported.js";
import { exactTypeOf } from "../../plan/module-types.js";
import t = require("@babel/types");

/** ES modules on Node, and scripts that keep their native `import()`. */
function nodeEmitter(sourceFile: SourceFile, prelude: Prelude): Emitter {
  const scanUnder = (path: NodePath, specifier: string): Scan | undefined => {
    const found = sourceFile.filename === undefined ? undefined : scan(specifier, sourceFile.filename, "import");
    if (found) warnOfScan(sourceFile, path.node, specifier, found);
    return found;
  };
  const referrer = (path: NodePath): t.Expression => {
    if (!sourceFile.isScript) return importMeta();
    freeNames(sourceFile, path.scope, "__filename");
    return t.identifier("__filename");
  };
  const asyncHint = ({ path, literal }: ImportCall): "sync" | "async" | undefined => {
    const found = literal === undefined ? undefined : scanUnder(path, literal);
    if (found?.chainToTLA) return "async";
    return found && !found.likelyBroken && !found.overLimit ? "sync" : undefined;
  };

  function handleFor(request: DeferredRequest, { likelyBroken, installed }: Partial<Scan> = {}): t.Expression {
    const { path, specifier, type } = request;
    prelude.tracerHints.add([specifier]);
    const routes = sourceFile.matchers.barrels && routesFor(sourceFile, request);
    if (routes) {
      const { takes, names } = byOptionOf(path.node) ?? {};
      const options = object({ takes, names: names?.length ? names : undefined, installed });
      return prelude.callRuntime("pastBarrel", importMeta(), specifier, routes, options);
    }
    // What looks broken is linked at start-up, so that its error comes when an ordinary import's would.
    const options = object({ type, link: likelyBroken, installed: !likelyBroken && installed });
    return prelude.callRuntime("defer", importMeta(), specifier, options);
  }

  /** Node cannot defer over top-level await, Wasm or an addon. An ordinary import stays in place, and the handle only wraps it. */
  function importAtOnce({ specifier, type, localName }: DeferredRequest, { cyclic }: Scan): DeferredCode {
    const imported = sourceFile.program.scope.generateUid(`${localName}Module`);
    const options = object({ type, imported: t.identifier(imported), cyclic });
    return {
      inPlace: importNamespace(imported, specifier, exactTypeOf(sourceFile, specifier, "any")),
      handle: prelude.callRuntime("defer", importMeta(), specifier, options),
      finish: cyclic ? (handle) => prelude.callRuntime("finished", handle) : undefined,
    };
  }

  return {
    deferred: oneByOne((request) => {
      const found = scanUnder(request.path, request.specifier);
      return found?.chainToTLA ? importAtOnce(request, found) : { handle: handleFor(request, found) };
    }),

    source({ specifier, type }) {
      prelude.tracerHints.add([specifier]);
      return prelude.callRuntime("source", importMeta(), specifier, type);
    },

    importCall(importCall) {
      const { path, phase, specifier, options } = importCall;
      prelude.tracerHints.addCall(importCall);
      if (phase === "source") return prelude.callRuntime("importSource", referrer(path), specifier, options);
      if (phase === "defer")
        return prelude.callRuntime("importDefer", referrer(path), specifier, options, asyncHint(importCall));
      const base = sourceFile.isScript ? referrer(path) : member(importMeta(), "url");
      return prelude.callRuntime("dynamicImport", nativeImportThunk(sourceFile, importCall), base, specifier, options);
    },
  };
}

/** @vitejs/plugin-react names no caller, but nothing else passes these options together. */
function isFromReactPlugin({ caller, settings, file }: SourceFile): boolean {
  const { parserOpts, generatorOpts, sourceMaps } = file.opts;
  const hasItsOptions = parserOpts?.allowAwaitOutsideFunction && generatorOpts?.decoratorsBeforeExport && sourceMaps;
  return settings.host === "auto" && caller.name === "" && !!hasItsOptions;
}

export function whyNodeCannotDefer(file: OptionFile, specifier: string): string | undefined {
  const { usesRequire, filename } = file;
  const cause = usesRequire || !filename ? undefined : scan(specifier, filename, "import")?.chainToTLA?.at(-1);
  const what = /\.(wasm|node)$/.test(cause ?? "") ? "" : "top-level await in ";
  return cause && `Node cannot defer it, because of ${what}${file.relative(cause)}`;
}

const isLowered = ({ moduleTransform }: SourceFile): boolean => moduleTransform === "commonjs";

export const node: Host = {
  option: "node",
  runtimeEntry(sourceFile) {
    if (isLowered(sourceFile)) return `${formatFor(sourceFile)}/commonjs`;
    return `${sourceFile.settings.barrels ? "v3" : formatFor(sourceFile)}/node`;
  },
  createEmitter: (sourceFile, prelude) => (isLowered(sourceFile) ? commonJSEmitter : nodeEmitter)(sourceFile, prelude),
  rewriteBarrels: (sourceFile) => (isLowered(sourceFile) ? commonJSBarrels : moduleBarrels)(sourceFile),
  whyUnsupported: (sourceFile) => (isFromReactPlugin(sourceFile) ? cannotFollow("Vite", sourceFile) : undefined),
  whyNotDeferred: whyNodeCannotDefer,
};
