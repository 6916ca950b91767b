import { dirname } from "node:path";
import type { NodePath } from "@babel/core";
import { arrow, identifier, importMeta, importNamespace } from "../ast.js";
import { realPath } from "../../scan/disk.js";
import { canResolve, requiredFile } from "../../scan/resolve.js";
import { findTestTool } from "../../scan/test-tools.js";
import { exploreImport } from "../../plan/barrels-option.js";
import { INSTALLED } from "../../options.js";
import { relativeSpecifier } from "../../specifiers.js";
import type { SourceFile } from "../source-file.js";
import { IMPORT_HELPERS, oneByOne, type Emitter, type Host } from "../output.js";
import type { Prelude } from "../prelude.js";
import { commonJSBarrels } from "../barrels/commonjs.js";
import { commonJSEmitter, formatFor } from "./commonjs.js";
import { exactTypeOf } from "../../plan/module-types.js";
import { nativeImport } from "../own-imports.js";

/** The roots of the projects that have had the warning. */
const warned = new Set<string>();

function warnOnce(sourceFile: SourceFile, path: NodePath, specifier: string | undefined): void {
  if (warned.has(sourceFile.root)) return;
  warned.add(sourceFile.root);
  sourceFile.warn(
    path.node,
    `The deferred import ${specifier === undefined ? "here" : `"${specifier}"`} is evaluated at start-up: Jest cannot ` +
      "load an ES module synchronously, so the same goes for all others. " +
      "Let babel-jest compile to CommonJS, which is its default with preset-env.",
  );
}

/** Jest's ES module mode. Everything is loaded by the file's own imports, so that mocks apply. */
function jestEmitter(sourceFile: SourceFile, prelude: Prelude): Emitter {
  const ownImport = () =>
    arrow(nativeImport(sourceFile, identifier("specifier"), identifier("options")), "specifier", "options");

  return {
    deferred: oneByOne(({ path, specifier, localName }) => {
      warnOnce(sourceFile, path, specifier);
      const imported = sourceFile.program.scope.generateUid(`${localName}Module`);
      return {
        inPlace: importNamespace(imported, specifier, exactTypeOf(sourceFile, specifier, "any")),
        handle: prelude.callRuntime("defer", importMeta(), specifier, identifier(imported)),
      };
    }),

    source: ({ specifier, type }) => prelude.callRuntime("source", importMeta(), ownImport(), specifier, type),

    importCall({ path, phase, specifier, options, literal }) {
      if (phase === "defer") warnOnce(sourceFile, path, literal);
      return prelude.callRuntime(IMPORT_HELPERS[phase], importMeta(), ownImport(), specifier, options);
    },
  };
}

function locateRuntime(importer: string, entry: string, usesRequire: boolean): string {
  const specifier = `${INSTALLED.runtime}/${entry}`;
  if (canResolve(specifier, importer)) return specifier;
  const required = requiredFile(specifier, __filename);
  // The runtime's two builds have the same files.
  const file = usesRequire ? required : required?.replace(/(.*[\\/]dist[\\/])cjs/s, "$1esm");
  return file ? relativeSpecifier(dirname(realPath(importer)), file) : specifier;
}

function whyNotDeferred(sourceFile: SourceFile, specifier: string): string | undefined {
  if (!sourceFile.usesRequire) return "Jest's ES module mode cannot defer";
  const target = exploreImport(sourceFile, specifier);
  const tool = target && findTestTool(target);
  return tool && `${sourceFile.relative(tool)} may set up tests as it loads`;
}

export const jest: Host = {
  locateRuntime,
  mapsSpecifiers: true,
  isCaller: ({ name }) => name.includes("jest"),
  runtimeEntry: (sourceFile) => (sourceFile.usesRequire ? `${formatFor(sourceFile)}/commonjs` : "v2/jest"),
  createEmitter: (sourceFile, prelude) => (sourceFile.usesRequire ? commonJSEmitter : jestEmitter)(sourceFile, prelude),
  rewriteBarrels: (sourceFile) =>
    sourceFile.usesRequire
      ? { ...commonJSBarrels(sourceFile), objection: (specifier) => whyNotDeferred(sourceFile, specifier) }
      : undefined,
  whyNotDeferred,
};
