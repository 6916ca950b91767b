import type { NodePath } from "@babel/core";
import t = require("@babel/types");
import { kindOf } from "../analysis/module-types.js";
import { nativeImportLike, type ImportCall } from "../analysis/import-calls.js";
import { arrow, importMeta, importNamespace, member, object } from "../ast.js";
import { limitMessage, TOO_MANY, tooLarge } from "../graph/module-facts.js";
import { scan, type Scan } from "../graph/scan.js";
import type { Unit } from "../unit.js";
import type { Emitter } from "./emitter.js";
import { freeNames, type Prelude } from "./prelude.js";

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

function jestMessage(specifier: string): string {
  return (
    `The deferred import ${specifier} is evaluated at start-up: Jest cannot load an ES module synchronously. ` +
    "Let babel-jest compile to CommonJS, which is its default with preset-env."
  );
}

/** The `import()` that the runtime falls back on for a string, with the original's comments for a later bundler. */
export function nativeImportThunk(importCall: ImportCall): t.Expression {
  const specifier = t.inheritsComments(t.identifier("specifier"), importCall.specifier);
  t.removeComments(importCall.specifier);
  if (!importCall.options) return arrow(nativeImportLike(importCall, specifier), "specifier");
  return arrow(nativeImportLike(importCall, specifier, t.identifier("options")), "specifier", "options");
}

/** ES modules on Node, and scripts that keep their native `import()`. */
export function nodeEmitter(unit: Unit, prelude: Prelude): Emitter {
  const scanUnder = (path: NodePath, specifier: string): Scan | undefined => {
    const found = unit.filename === undefined ? undefined : scan(specifier, unit.filename, "import");
    if (unit.host === "jest") unit.warn(path, jestMessage(`"${specifier}"`));
    else if (found?.chainToTLA) unit.warn(path, eagerMessage(unit, specifier, found.chainToTLA));
    else if (found?.overLimit) {
      unit.warn(
        path,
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
    if (literal === undefined && unit.host === "jest") unit.warn(path, jestMessage("here"));
    const found = literal === undefined ? undefined : scanUnder(path, literal);
    if (unit.host === "jest" || found?.chainToTLA) return "async";
    return found && !found.suspect && !found.overLimit ? "sync" : undefined;
  };

  return {
    deferred({ path, specifier, type, localName }) {
      const found = scanUnder(path, specifier);
      if (unit.host !== "jest" && !found?.chainToTLA) {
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
      const base = prelude.isRuntimeOptional ? undefined : unit.isScript ? referrer(path) : member(importMeta(), "url");
      return prelude.callRuntime("dynamicImport", nativeImportThunk(importCall), base, specifier, options);
    },
  };
}
