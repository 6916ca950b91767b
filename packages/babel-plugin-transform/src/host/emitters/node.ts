import type { NodePath } from "@babel/core";
import t = require("@babel/types");
import { kindOf } from "../../module-types.js";
import { type ImportCall } from "../../analysis/import-calls.js";
import { freeNames } from "../../analysis/names.js";
import { importMeta, importNamespace, member, object } from "../../ast.js";
import { scan, type Scan } from "../../graph/scan.js";
import type { Unit } from "../../unit.js";
import { oneByOne, type Emitter } from "../emitter.js";
import { nativeImportThunk } from "../own-imports.js";
import type { Prelude } from "../prelude.js";
import { warnOfScan } from "../scan-warnings.js";

/** ES modules on Node, and scripts that keep their native `import()`. */
export function nodeEmitter(unit: Unit, prelude: Prelude): Emitter {
  const scanUnder = (path: NodePath, specifier: string): Scan | undefined => {
    const found = unit.filename === undefined ? undefined : scan(specifier, unit.filename, "import");
    if (found) warnOfScan(unit, path.node, specifier, found);
    return found;
  };
  const referrer = (path: NodePath): t.Expression => {
    if (!unit.isScript) return importMeta();
    freeNames(unit, path.scope, "__filename");
    return t.identifier("__filename");
  };
  const whatIsUnder = ({ path, literal }: ImportCall): "sync" | "async" | undefined => {
    const found = literal === undefined ? undefined : scanUnder(path, literal);
    if (found?.chainToTLA) return "async";
    return found && !found.suspect && !found.overLimit ? "sync" : undefined;
  };

  return {
    deferred: oneByOne(({ path, specifier, type, localName }) => {
      const found = scanUnder(path, specifier);
      if (!found?.chainToTLA) {
        return {
          handle: prelude.callRuntime(
            "defer",
            importMeta(),
            specifier,
            object({ type, link: found?.suspect, installed: !found?.suspect && found?.installed }),
          ),
        };
      }
      const imported = unit.program.scope.generateUid(`${localName}Module`);
      const options = object({ type, imported: t.identifier(imported), cyclic: found?.cyclic });
      return {
        inPlace: importNamespace(imported, specifier, kindOf(unit, specifier) === "json" ? "json" : undefined),
        handle: prelude.callRuntime("defer", importMeta(), specifier, options),
        finish: found.cyclic ? (handle) => prelude.callRuntime("finished", handle) : undefined,
      };
    }),

    source: ({ specifier, type }) => prelude.callRuntime("source", importMeta(), specifier, type),

    importCall(importCall) {
      const { path, phase, specifier, options } = importCall;
      if (phase === "source") return prelude.callRuntime("importSource", referrer(path), specifier, options);
      if (phase === "defer")
        return prelude.callRuntime("importDefer", referrer(path), specifier, options, whatIsUnder(importCall));
      const base = unit.isScript ? referrer(path) : member(importMeta(), "url");
      return prelude.callRuntime("dynamicImport", nativeImportThunk(unit, importCall), base, specifier, options);
    },
  };
}
