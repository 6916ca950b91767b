import type { NodePath } from "@babel/core";
import t = require("@babel/types");
import { importNode } from "../../syntax/import-calls.js";
import { freeNames } from "../names.js";
import { arrow, call, member, object, type Value } from "../ast.js";
import { scan } from "../../scan/scan.js";
import { kindOfPath } from "../../specifiers.js";
import type { SourceFile } from "../source-file.js";
import { oneByOne, type Emitter } from "../output.js";
import { interopFor, nativeImportThunk, requireNamespace } from "../own-imports.js";
import type { Prelude } from "../prelude.js";

/** Output names the oldest format that has what it needs. */
export const formatFor = ({ settings }: SourceFile): string => (settings.defer ? "v2" : "v1");

/** CommonJS, on Node or in Jest. */
export function commonJSEmitter(sourceFile: SourceFile, prelude: Prelude): Emitter {
  /** The runtime's Requirer. Without a specifier, its functions take one. */
  const requirer = (path: NodePath, specifier: string | undefined, { resolves = true, loads = true } = {}): Value => {
    freeNames(sourceFile, path.scope, "require", "module");
    const parameters = specifier === undefined ? ["specifier"] : [];
    const argument = (): Value => specifier ?? t.identifier("specifier");
    return object({
      name: sourceFile.name,
      module: t.identifier("module"),
      resolve: resolves && arrow(call(member("require", "resolve"), argument()), ...parameters),
      load:
        loads &&
        arrow(requireNamespace(sourceFile, argument(), interopFor(sourceFile, specifier, path.node)), ...parameters),
    });
  };
  const sourceRequirer = (path: NodePath, specifier: string | undefined): Value =>
    requirer(path, specifier, { loads: specifier === undefined || kindOfPath(specifier) !== "wasm" });

  return {
    deferred: oneByOne(({ path, specifier, type }) => {
      const { cyclic, installed } =
        (sourceFile.filename !== undefined && scan(specifier, sourceFile.filename, "require")) || {};
      return {
        handle: prelude.callRuntime(
          "defer",
          requirer(path, specifier),
          specifier,
          object({ type, cyclic, installed: !cyclic && installed }),
        ),
        finish: cyclic ? (handle) => prelude.callRuntime("finished", handle) : undefined,
      };
    }),

    source: ({ path, specifier, type }) =>
      prelude.callRuntime("source", sourceRequirer(path, specifier), specifier, type),

    importCall(importCall) {
      const { path, phase, specifier, options, literal } = importCall;
      const becomesRequire = sourceFile.importBecomesRequire;
      if (phase === "evaluation" && !becomesRequire) prelude.tracerHints.addCall(importCall);
      else if (literal === undefined) prelude.tracerHints.addCall(importCall, "require");
      if (phase === "defer") return prelude.callRuntime("importDefer", requirer(path, literal), specifier, options);
      if (phase === "source")
        return prelude.callRuntime("importSource", sourceRequirer(path, literal), specifier, options);

      const importer = requirer(path, literal, { resolves: becomesRequire && options !== undefined, loads: false });
      // Jest and bundlers look for a literal.
      const load =
        becomesRequire && literal !== undefined
          ? arrow(importNode(sourceFile.hasImportExpressions, t.stringLiteral(literal)))
          : nativeImportThunk(sourceFile, importCall);
      return prelude.callRuntime("dynamicImport", load, importer, specifier, options);
    },
  };
}
