import type { NodePath } from "@babel/core";
import t = require("@babel/types");
import { importNode } from "../../analysis/import-calls.js";
import { freeNames } from "../../analysis/names.js";
import { arrow, call, member, object, requireCall, type Value } from "../../ast.js";
import { scan } from "../../graph/scan.js";
import { kindOfPath } from "../../specifiers.js";
import type { Unit } from "../../unit.js";
import { oneByOne, type Emitter } from "../emitter.js";
import { interopFor, nativeImportThunk } from "../own-imports.js";
import type { Prelude } from "../prelude.js";

/** CommonJS, on Node or in Jest. */
export function commonJSEmitter(unit: Unit, prelude: Prelude): Emitter {
  const requireNamespace = (argument: Value, specifier: string | undefined, path: NodePath): t.Expression => {
    const interop = interopFor(unit, specifier, path.node);
    if (interop === "none") return requireCall(argument);
    return call(unit.file.addHelper("interopRequireWildcard"), requireCall(argument), interop === "node" || undefined);
  };

  /** The runtime's Requirer. Without a specifier, its functions take one. */
  const requirer = (path: NodePath, specifier: string | undefined, { resolves = true, loads = true } = {}): Value => {
    freeNames(unit, path.scope, "require", "module");
    const parameters = specifier === undefined ? ["specifier"] : [];
    const argument = (): Value => specifier ?? t.identifier("specifier");
    return object({
      name: unit.name,
      module: t.identifier("module"),
      resolve: resolves && arrow(call(member("require", "resolve"), argument()), ...parameters),
      load: loads && arrow(requireNamespace(argument(), specifier, path), ...parameters),
    });
  };
  const sourceRequirer = (path: NodePath, specifier: string | undefined): Value =>
    requirer(path, specifier, { loads: specifier === undefined || kindOfPath(specifier) !== "wasm" });

  return {
    deferred: oneByOne(({ path, specifier, type }) => {
      const { cyclic, installed } = (unit.filename !== undefined && scan(specifier, unit.filename, "require")) || {};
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
      if (phase === "defer") return prelude.callRuntime("importDefer", requirer(path, literal), specifier, options);
      if (phase === "source")
        return prelude.callRuntime("importSource", sourceRequirer(path, literal), specifier, options);

      const becomesRequire = unit.importBecomesRequire;
      const importer = requirer(path, literal, { resolves: becomesRequire && options !== undefined, loads: false });
      // Jest and bundlers look for a literal.
      const load =
        becomesRequire && literal !== undefined
          ? arrow(importNode(unit.hasImportExpressions, t.stringLiteral(literal)))
          : nativeImportThunk(unit, importCall);
      return prelude.callRuntime("dynamicImport", load, importer, specifier, options);
    },
  };
}
