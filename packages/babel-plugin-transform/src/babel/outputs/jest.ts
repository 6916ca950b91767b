import { dirname } from "node:path";
import type * as t from "@babel/types";
import { INSTALLED } from "../../options.js";
import { IMPORT_HELPERS } from "../../plan/calls.js";
import { exactTypeOf } from "../../plan/module-types.js";
import { realPath } from "../../scan/disk.js";
import { canResolve, requiredFile } from "../../scan/resolve.js";
import { relativeSpecifier } from "../../specifiers.js";
import { arrow, identifier, importMeta, importNamespace } from "../ast.js";
import { oneByOne, type Output } from "../output.js";
import { nativeImport } from "../own-imports.js";
import type { SourceFile } from "../source-file.js";
import { commonJS } from "./commonjs.js";

/** The roots of the projects that have had the warning. */
const warned = new Set<string>();

function warnOnce(sourceFile: SourceFile, node: t.Node, specifier: string | undefined): void {
  if (warned.has(sourceFile.root)) return;
  warned.add(sourceFile.root);
  sourceFile.warn(
    node,
    `The deferred import ${specifier === undefined ? "here" : `"${specifier}"`} is evaluated at start-up: Jest cannot ` +
      "load an ES module synchronously, so the same goes for all others. " +
      "Let babel-jest compile to CommonJS, which is its default with preset-env.",
  );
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

const jestCommonJS: Output = { ...commonJS, traits: { ...commonJS.traits, runsTests: true } };

/** This is for Jest's ES module mode. Everything is loaded by the file's own imports, so that mocks apply. */
export const jest: Output = {
  isCaller: ({ name }) => name.includes("jest"),
  traits: { runsTests: true, whyNoDeferring: "Jest's ES module mode cannot defer" },
  variant: (file) => (file.usesRequire ? jestCommonJS : undefined),
  runtimeEntry: () => "v2/jest",
  locateRuntime,

  deferred: oneByOne((file, { node, specifier, bindings }) => {
    warnOnce(file, node, specifier);
    const imported = file.program.scope.generateUid(`${bindings[0]?.localName ?? "unused"}Module`);
    return {
      inPlace: importNamespace(imported, specifier, exactTypeOf(file.host, specifier, "any")),
      handle: file.prelude.callRuntime("defer", importMeta(), specifier, identifier(imported)),
    };
  }),

  source: (file, { specifier, type }) =>
    file.prelude.callRuntime("source", importMeta(), ownImport(file), specifier, type),

  importCall(file, { path, phase, specifier, options, literal }) {
    if (phase === "defer") warnOnce(file, path.node, literal);
    return file.prelude.callRuntime(IMPORT_HELPERS[phase], importMeta(), ownImport(file), specifier, options);
  },
};
