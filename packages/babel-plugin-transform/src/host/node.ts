import type { NodePath } from "@babel/core";
import t = require("@babel/types");
import { kindOf } from "../analysis/module-types.js";
import { importNode, type ImportCall } from "../analysis/import-calls.js";
import { freeNames } from "../analysis/references.js";
import { arrow, importMeta, importNamespace, member, object } from "../ast.js";
import { limitMessage, TOO_MANY, tooLarge } from "../graph/module-facts.js";
import { scan, type Scan } from "../graph/scan.js";
import { markGuarded } from "../pipeline/guards.js";
import type { Unit } from "../unit.js";
import type { Emitter } from "./emitter.js";
import type { Prelude } from "./prelude.js";

const LONGEST_CHAIN_SHOWN = 12;

function eagerMessage(unit: Unit, specifier: string, chain: string[]): string {
  const files = [unit.filename ?? "", ...chain].map((file) => unit.relative(file));
  if (files.length > LONGEST_CHAIN_SHOWN)
    files.splice(LONGEST_CHAIN_SHOWN / 2, files.length - LONGEST_CHAIN_SHOWN, "…");
  const wayOut =
    chain.length === 1
      ? "The proposal never defers such a module, so exact mode evaluates it early too. Remove the await, or use an ordinary import."
      : 'Node cannot put off the modules above it. Use exact mode ({ mode: "exact" }) to defer those, or remove the await.';
  return `The deferred import "${specifier}" is evaluated at start-up, because of top-level await:\n  ${files.join(" → ")}\n${wayOut}`;
}

/** The `import()` that the runtime falls back on for a string, with the original's comments for a later bundler. */
export function nativeImportThunk(unit: Unit, importCall: ImportCall): t.Expression {
  const specifier = t.inheritsComments(t.identifier("specifier"), importCall.specifier);
  t.removeComments(importCall.specifier);
  const options = importCall.options && t.identifier("options");
  const native = markGuarded(importNode(unit.hasImportExpressions, specifier, options));
  return arrow(native, "specifier", ...(options ? ["options"] : []));
}

/** ES modules on Node, and scripts that keep their native `import()`. */
export function nodeEmitter(unit: Unit, prelude: Prelude): Emitter {
  const scanUnder = (path: NodePath, specifier: string): Scan | undefined => {
    const found = unit.filename === undefined ? undefined : scan(specifier, unit.filename, "import");
    if (found?.chainToTLA) unit.warn(path.node, eagerMessage(unit, specifier, found.chainToTLA));
    else if (found?.overLimit) {
      unit.warn(
        path.node,
        limitMessage(specifier, found.overLimit === true ? TOO_MANY : tooLarge(unit.relative(found.overLimit))),
      );
    }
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
    deferred({ path, specifier, type, localName }) {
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
        finish: found?.cyclic ? "handle" : undefined,
      };
    },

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
