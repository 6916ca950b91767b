// webpack and rspack. The output imports generated modules, which do the work that needs the bundler's resolver.
import { isBuiltin } from "node:module";
import t = require("@babel/types");
import { IMPORT_HELPERS } from "../../../plan/calls.js";
import { targetOf, type Generated } from "../../../plan/generated.js";
import { writtenType, type ImportCall } from "../../../syntax/import-calls.js";
import { isUndeclaredName, possiblePatterns } from "../../../syntax/string-patterns.js";
import { arrow, identifier, member, type Value } from "../../ast.js";
import { nameAfter, uniqueName } from "../../names.js";
import type { Output } from "../../output.js";
import { interopFor, nativeImport, nativeImportThunk } from "../../own-imports.js";
import type { SourceFile } from "../../source-file.js";
import { deferInPlace, otherRuntime, requesterOf } from "./declarations.js";
import { DEFER_ENTRY, IMPORT_CALL_ENTRY, runtimeSpecifier } from "./own-packages.js";
import { requestFor } from "./request.js";

const IGNORED_IS_EAGER =
  "This import.defer() evaluates its module at once: webpackIgnore leaves it to the host's import(), which cannot " +
  "defer. Bundle the module, or write import().";

function magicCommentsOf({ specifier, path }: ImportCall): string[] {
  return [specifier.leadingComments, specifier.trailingComments, path.node.innerComments]
    .flatMap((comments) => comments ?? [])
    .map(({ value }) => value)
    .filter((text) => /\b(webpack|rspack)[A-Z]\w*\s*:/.test(text) && !text.includes("*/"));
}

/** For an import call that the bundler is not to follow: what the runtime gets in place of its candidates. */
function unfollowedCandidates(sourceFile: SourceFile, importCall: ImportCall, patterns: string[][]): Value {
  const { phase, specifier, path, literal } = importCall;
  const comments = magicCommentsOf(importCall);
  if (comments.some((text) => /Ignore\s*:\s*true/.test(text))) {
    if (phase === "defer" && !isBuiltin(literal ?? "")) sourceFile.warn(path.node, IGNORED_IS_EAGER);
    return nativeImportThunk(sourceFile, importCall);
  }
  if (patterns.length > 0) return undefined;

  const isUntyped = phase === "evaluation" && writtenType(importCall).type === undefined;
  if (isUntyped && isUndeclaredName(specifier, path.scope))
    return arrow(nativeImport(sourceFile, t.cloneNode(specifier)));
  // Left to the bundler, `import(x)` would bundle nothing either, and would warn even where x is a source.
  return isUntyped && comments.length > 0 ? nativeImportThunk(sourceFile, importCall) : [];
}

/** Names a generated module. `specifier` is the import that it stands for, if there is just one. */
function request(sourceFile: SourceFile, generated: Generated, specifier?: string): string {
  const interop = sourceFile.moduleTransform === "commonjs" ? interopFor(sourceFile, specifier) : undefined;
  return requestFor(requesterOf(sourceFile), { ...generated, runtime: otherRuntime(sourceFile), interop });
}

function candidatesFor(file: SourceFile, importCall: ImportCall): Value {
  const { phase, specifier, path, literal, options } = importCall;
  const comments = magicCommentsOf(importCall);
  const patterns = possiblePatterns(specifier, path.scope);
  const fallback = unfollowedCandidates(file, importCall, patterns);
  if (fallback) return fallback;

  t.removeComments(specifier);
  const generated: Generated = {
    make: "candidates",
    phase,
    patterns,
    comments: comments.length > 0 ? comments : undefined,
    hasOptions: options && true,
  };
  return file.prelude.bindDefault(uniqueName(file.program.scope, "candidates"), request(file, generated, literal));
}

export const webpack: Output = {
  option: "webpack",
  isCaller: ({ name, isLikeBabelLoader }) =>
    isLikeBabelLoader || name.includes("babel-loader") || name.startsWith("next-babel"),
  isBundler: true,
  traits: { foldsImportCalls: true, generatesHandles: true },
  runtimeEntry: (_, helper) => (Object.values(IMPORT_HELPERS).includes(helper) ? IMPORT_CALL_ENTRY : DEFER_ENTRY),
  locateRuntime: (importer, entry) => runtimeSpecifier(importer, entry),

  deferred(file, importGroup) {
    if (!file.usesRequire) return deferInPlace(file, importGroup);
    const targets = importGroup.map((each) => ({ ...targetOf(each), interop: interopFor(file, each.specifier, each) }));
    const name = uniqueName(file.program.scope, "deferred");
    file.prelude.bindDefault(name, request(file, { make: "handles", targets }));
    const finish = (): t.Expression => t.optionalCallExpression(member(name, "finished"), [], true);
    return importGroup.map((_, index) => ({
      handle: t.memberExpression(identifier(name), t.numericLiteral(index), true),
      ...(index === 0 && { finish }),
    }));
  },

  source(file, { specifier, type }, localName) {
    const source = request(file, { make: "source", specifier, type }, specifier);
    // The CommonJS transform would reset an exported variable that stands above its own header.
    if (file.usesRequire) return file.prelude.bindDefault(nameAfter(file.program.scope, `${localName}Source`), source);
    file.prelude.bindDefault(localName, source);
    return undefined;
  },

  importCall(file, importCall) {
    const { phase, specifier, options } = importCall;
    const candidates = candidatesFor(file, importCall);
    return file.prelude.callRuntime(IMPORT_HELPERS[phase], candidates, file.name, specifier, options);
  },
};
