import type { NodePath } from "@babel/core";
import { kindOf } from "../../module-types.js";
import { arrow, identifier, importMeta, importNamespace } from "../../ast.js";
import { importNode } from "../../analysis/import-calls.js";
import { markGuarded } from "../../pipeline/guards.js";
import type { Unit } from "../../unit.js";
import { IMPORT_HELPERS, oneByOne, type Emitter } from "../emitter.js";
import type { Prelude } from "../prelude.js";

/** The projects that have been told. */
const warned = new Set<string>();

function warnOnce(unit: Unit, path: NodePath, specifier: string | undefined): void {
  if (warned.has(unit.root)) return;
  warned.add(unit.root);
  unit.warn(
    path.node,
    `The deferred import ${specifier === undefined ? "here" : `"${specifier}"`} is evaluated at start-up: Jest cannot ` +
      "load an ES module synchronously, so the same goes for all others. " +
      "Let babel-jest compile to CommonJS, which is its default with preset-env.",
  );
}

/** Jest's ES module mode. Everything is loaded by the file's own imports, so that mocks apply. */
export function jestEmitter(unit: Unit, prelude: Prelude): Emitter {
  const ownImport = () =>
    arrow(
      markGuarded(importNode(unit.hasImportExpressions, identifier("specifier"), identifier("options"))),
      "specifier",
      "options",
    );

  return {
    deferred: oneByOne(({ path, specifier, localName }) => {
      warnOnce(unit, path, specifier);
      const imported = unit.program.scope.generateUid(`${localName}Module`);
      return {
        inPlace: importNamespace(imported, specifier, kindOf(unit, specifier) === "json" ? "json" : undefined),
        handle: prelude.callRuntime("defer", importMeta(), specifier, identifier(imported)),
      };
    }),

    source: ({ specifier, type }) => prelude.callRuntime("source", importMeta(), ownImport(), specifier, type),

    importCall({ path, phase, specifier, options, literal }) {
      if (phase === "defer") warnOnce(unit, path, literal);
      return prelude.callRuntime(IMPORT_HELPERS[phase], importMeta(), ownImport(), specifier, options);
    },
  };
}
