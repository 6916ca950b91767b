import { dirname } from "node:path";
import type * as t from "@babel/types";
import { INSTALLED } from "../../options.js";
import { IMPORT_HELPERS } from "../../plan/calls.js";
import { jestRunsESModules } from "../../plan/jest-mode.js";
import { exactTypeOf } from "../../plan/module-types.js";
import { realPath } from "../../scan/disk.js";
import { canResolve, requiredFile } from "../../scan/resolve.js";
import { isTypeScript, relativeSpecifier } from "../../specifiers.js";
import { changesModulesLate, MAY_CHANGE_MODULES } from "../../syntax/jest-calls.js";
import { hasModuleSyntax } from "../../syntax/module-format.js";
import { arrow, call, identifier, importMeta, importNamespace, member, requireCall } from "../ast.js";
import { freeNames } from "../names.js";
import { oneByOne, type Output } from "../output.js";
import { nativeImport } from "../own-imports.js";
import type { SourceFile } from "../source-file.js";
import { commonJS } from "./commonjs.js";

/** By the project's root and the cause. */
const warned = new Set<string>();

function warnOnce(file: SourceFile, node: t.Node, cause: string, message: string): void {
  if (!warned.has(file.root + cause)) file.warn(node, message);
  warned.add(file.root + cause);
}

const USE_COMMONJS = "Let babel-jest compile to CommonJS, which is its default with preset-env.";

function warnOfEagerness(file: SourceFile, node: t.Node, specifier: string | undefined): void {
  const message =
    `The deferred import ${specifier === undefined ? "here" : `"${specifier}"`} is evaluated at start-up: Jest cannot ` +
    `load an ES module synchronously, so the same goes for all others. ${USE_COMMONJS}`;
  if (jestRunsESModules()) warnOnce(file, node, "written", message);
}

function warnOfIdleOptions(file: SourceFile, reason: string): void {
  const [first] = file.program.node.body;
  if (first)
    warnOnce(file, first, "options", `The \`defer\` and \`barrels\` options of phase-imports do nothing ${reason}`);
}

function guardRegistry(file: SourceFile): void {
  const { node } = file.program;
  if (isTypeScript(file.filename ?? "") && !hasModuleSyntax(node) && file.file.code.includes('"__esModule"'))
    warnOfIdleOptions(file, "here: ts-jest has made CommonJS before Babel runs. Move them to the Jest entry.");
  if (!MAY_CHANGE_MODULES.test(file.file.code) || !changesModulesLate(node)) return;
  freeNames(file, file.program.scope, "require");
  const stop = call(member(requireCall(file.runtimeSpecifier("v5/jest")), "stopPostponing"));
  file.prelude.add({ type: "ExpressionStatement", expression: stop });
}

function locateRuntime(importer: string, entry: string, usesRequire: boolean): string {
  const specifier = `${INSTALLED.runtime}/${entry}`;
  if (canResolve(specifier, importer)) return specifier;
  const required = requiredFile(specifier, __filename);
  // The runtime's two builds have the same files.
  const file = usesRequire ? required : required?.replace(/(.*[\\/]dist[\\/])cjs/s, "$1esm");
  return file ? relativeSpecifier(dirname(realPath(importer)), file) : specifier;
}

const ownImport = (file: SourceFile): t.Expression =>
  arrow(nativeImport(file, identifier("specifier"), identifier("options")), "specifier", "options");

const jestCommonJS: Output = {
  ...commonJS,
  traits: { ...commonJS.traits, runsTests: true },
  withOptions: guardRegistry,
};

/** This is for Jest's ES module mode. Everything is loaded by the file's own imports, so that mocks apply. */
export const jest: Output = {
  isCaller: ({ name }) => name.includes("jest"),
  traits: { runsTests: true, whyNoDeferring: "Jest's ES module mode cannot defer" },
  variant: (file) => (file.usesRequire ? jestCommonJS : undefined),
  runtimeEntry: () => "v2/jest",
  locateRuntime,
  withOptions(file) {
    if (jestRunsESModules()) warnOfIdleOptions(file, `in Jest's ES module mode. ${USE_COMMONJS}`);
  },

  deferred: oneByOne((file, { node, specifier, bindings }) => {
    warnOfEagerness(file, node, specifier);
    const imported = file.program.scope.generateUid(`${bindings[0]?.localName ?? "unused"}Module`);
    return {
      inPlace: importNamespace(imported, specifier, exactTypeOf(file.host, specifier, "any")),
      handle: file.prelude.callRuntime("defer", importMeta(), specifier, identifier(imported)),
    };
  }),

  source: (file, { specifier, type }) =>
    file.prelude.callRuntime("source", importMeta(), ownImport(file), specifier, type),

  importCall(file, { path, phase, specifier, options, literal }) {
    if (phase === "defer") warnOfEagerness(file, path.node, literal);
    return file.prelude.callRuntime(IMPORT_HELPERS[phase], importMeta(), ownImport(file), specifier, options);
  },
};
