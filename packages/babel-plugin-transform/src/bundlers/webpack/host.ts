import { isBuiltin } from "node:module";
import { basename } from "node:path";
import t = require("@babel/types");
import { importNode, makesSources, writtenType, type ImportCall } from "../../analysis/import-calls.js";
import { isUndeclaredName, possiblePatterns } from "../../analysis/string-patterns.js";
import { arrow, type Value } from "../../ast.js";
import { markGuarded } from "../../pipeline/guards.js";
import type { Host } from "../../rewrite/host.js";
import { interopFor, nativeImportThunk } from "../../rewrite/own-imports.js";
import type { SourceFile } from "../../source-file.js";
import { bundlerEmitter } from "../emitter.js";
import type { Generated } from "../generated.js";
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

function unfollowed(sourceFile: SourceFile, importCall: ImportCall, patterns: string[][]): Value {
  const { phase, specifier, path, literal } = importCall;
  const comments = magicCommentsOf(importCall);
  if (comments.some((text) => /Ignore\s*:\s*true/.test(text))) {
    if (phase === "defer" && !isBuiltin(literal ?? "")) sourceFile.warn(path.node, IGNORED_IS_EAGER);
    return nativeImportThunk(sourceFile, importCall);
  }
  if (patterns.length > 0) return undefined;

  const isUntyped = phase === "evaluation" && writtenType(importCall).type === undefined;
  if (isUntyped && isUndeclaredName(specifier, path.scope))
    return arrow(markGuarded(importNode(sourceFile.hasImportExpressions, t.cloneNode(specifier))));
  // Left to the bundler, `import(x)` would bundle nothing either, and would warn even where x is a source.
  return isUntyped && comments.length > 0 ? nativeImportThunk(sourceFile, importCall) : [];
}

function request(sourceFile: SourceFile, generated: Generated, specifier?: string): string {
  const { filename, settings, program, moduleTransform } = sourceFile;
  if (filename === undefined) throw program.buildCodeFrameError('Output for webpack needs Babel\'s "filename" option.');
  const interop = moduleTransform === "commonjs" ? interopFor(sourceFile, specifier) : undefined;
  return requestFor(settings.loader, `./${basename(filename)}`, { ...generated, runtime: settings.runtime, interop });
}

/** webpack and rspack, through babel-loader or Next.js. */
export const webpack: Host = {
  option: "webpack",
  isBundler: true,
  foldsImportCalls: true,
  isCaller: (caller) => caller.includes("babel-loader") || caller.startsWith("next-babel"),
  runtimeEntry: () => "v2/bundle",

  createEmitter: (sourceFile, prelude) =>
    bundlerEmitter(sourceFile, prelude, {
      request: (generated, specifier) => request(sourceFile, generated, specifier),
      unfollowed: (importCall, patterns) => unfollowed(sourceFile, importCall, patterns),
      commentsOf: magicCommentsOf,
    }),

  classifyImportCall({ program }, importCall) {
    // Such a file's import(x) is for a source, and webpack would warn that it cannot follow it.
    if (makesSources(program.node)) return "rewrite";
    // If the type turns out to be "any", what a constant names has to be in the bundle.
    const mayBeAny = !writtenType(importCall).known;
    return mayBeAny && possiblePatterns(importCall.specifier, importCall.path.scope).length > 0 ? "rewrite" : "guard";
  },
};
