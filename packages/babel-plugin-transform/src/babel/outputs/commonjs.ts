// CommonJS, on Node or in Jest.
import type { NodePath } from "@babel/core";
import type { PlannedImport } from "../../plan/types.js";
import { kindOfPath } from "../../specifiers.js";
import { importNode } from "../../syntax/import-calls.js";
import { arrow, call, identifier, literal, member, object, type Value } from "../ast.js";
import { freeNames } from "../names.js";
import type { DeferredCode, Output } from "../output.js";
import { interopFor, nativeImportThunk, requireNamespace } from "../own-imports.js";
import type { SourceFile } from "../source-file.js";
import { declareRequirer, splitByRequirer } from "./shared-requirer.js";

/** Output names the oldest format that has what it needs. */
export const formatFor = ({ settings }: SourceFile): string => (settings.defer ? "v2" : "v1");

interface RequirerParts {
  scope?: NodePath["scope"];
  planned?: PlannedImport;
  resolves?: boolean;
  loads?: boolean;
}

/** The runtime's Requirer. Without a specifier, its functions take one. */
function requirer(file: SourceFile, specifier: string | undefined, parts: RequirerParts): Value {
  const { scope = file.program.scope, planned, resolves = true, loads = true } = parts;
  freeNames(file, scope, "require", "module");
  const parameters = specifier === undefined ? ["specifier"] : [];
  const argument = (): Value => specifier ?? identifier("specifier");
  return object({
    name: file.name,
    module: identifier("module"),
    resolve: resolves && arrow(call(member("require", "resolve"), argument()), ...parameters),
    load: loads && arrow(requireNamespace(file, argument(), interopFor(file, specifier, planned)), ...parameters),
  });
}

const sourceRequirer = (file: SourceFile, specifier: string | undefined, scope?: NodePath["scope"]): Value =>
  requirer(file, specifier, { scope, loads: specifier === undefined || kindOfPath(specifier) !== "wasm" });

function deferWith({ prelude }: SourceFile, planned: PlannedImport, requirer: Value): DeferredCode {
  const { specifier, type, scan: { cyclic, installed } = {} } = planned;
  const options = object({ type, cyclic, installed: !cyclic && installed });
  return {
    handle: prelude.callRuntime("defer", requirer, specifier, options),
    finish: cyclic ? (handle) => prelude.callRuntime("finished", handle) : undefined,
  };
}

function deferGroup(file: SourceFile, importGroup: PlannedImport[]): DeferredCode[] {
  const codes = new Map<PlannedImport, DeferredCode>();
  for (const imports of splitByRequirer(file, importGroup)) {
    const shared = imports.length > 1 ? declareRequirer(file, imports) : undefined;
    for (const planned of imports) {
      const code = deferWith(file, planned, shared?.reference() ?? requirer(file, planned.specifier, { planned }));
      codes.set(planned, shared && planned === imports[0] ? { ...code, declarations: [shared.declaration] } : code);
    }
  }
  return importGroup.map((planned) => codes.get(planned) as DeferredCode);
}

export const commonJS: Output = {
  traits: { usesRequire: true, needsScans: true, barrels: "lazy exports" },
  runtimeEntry: (file) => `${formatFor(file)}/commonjs`,

  deferred: deferGroup,

  source: (file, { specifier, type }) =>
    file.prelude.callRuntime("source", sourceRequirer(file, specifier), specifier, type),

  importCall(file, importCall) {
    const { path, phase, specifier, options, literal: name } = importCall;
    const { scope } = path;
    const { prelude, importBecomesRequire } = file;
    if (phase === "evaluation" && !importBecomesRequire) prelude.tracerHints.addCall(importCall);
    else if (name === undefined) prelude.tracerHints.addCall(importCall, "require");
    if (phase === "defer")
      return prelude.callRuntime("importDefer", requirer(file, name, { scope }), specifier, options);
    if (phase === "source")
      return prelude.callRuntime("importSource", sourceRequirer(file, name, scope), specifier, options);

    const resolves = importBecomesRequire && options !== undefined;
    const importer = requirer(file, name, { scope, resolves, loads: false });
    // Jest and bundlers look for a literal.
    const load =
      importBecomesRequire && name !== undefined
        ? arrow(importNode(file.hasImportExpressions, literal(name)))
        : nativeImportThunk(file, importCall);
    return prelude.callRuntime("dynamicImport", load, importer, specifier, options);
  },
};
