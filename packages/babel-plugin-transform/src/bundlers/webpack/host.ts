import { isBuiltin } from "node:module";
import t = require("@babel/types");
import { importNode, makesSources, writtenType, type ImportCall } from "../../analysis/import-calls.js";
import { isUndeclaredName, possiblePatterns } from "../../analysis/string-patterns.js";
import { arrow, type Value } from "../../ast.js";
import { INSTALLED } from "../../options.js";
import { markGuarded } from "../../pipeline/guards.js";
import type { Host } from "../../rewrite/host.js";
import { interopFor, nativeImportThunk } from "../../rewrite/own-imports.js";
import type { SourceFile } from "../../source-file.js";
import { bundlerEmitter } from "./emitter.js";
import type { Generated } from "../generated.js";
import { deferInPlace, keepOwnComments } from "./declarations.js";
import { byNameOrPath, DEFER_ENTRY, IMPORT_CALL_ENTRY, runtimeSpecifier } from "./own-packages.js";
import { requestFor, type Requester } from "./request.js";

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

/** With the `host` option, the output is for another folder, and so must name no path. */
function requesterOf({ filename, settings, program }: SourceFile): Requester {
  if (filename === undefined) throw program.buildCodeFrameError('Output for webpack needs Babel\'s "filename" option.');
  return settings.host === "auto" ? byNameOrPath(filename) : { importer: filename, loader: INSTALLED.loader };
}

function otherRuntime({ settings: { runtime } }: SourceFile): string | undefined {
  return runtime === INSTALLED.runtime ? undefined : runtime;
}

function request(sourceFile: SourceFile, generated: Generated, specifier?: string): string {
  const interop = sourceFile.moduleTransform === "commonjs" ? interopFor(sourceFile, specifier) : undefined;
  return requestFor(requesterOf(sourceFile), { ...generated, runtime: otherRuntime(sourceFile), interop });
}

/** webpack and rspack, through babel-loader or Next.js. */
export const webpack: Host = {
  option: "webpack",
  isBundler: true,
  foldsImportCalls: true,
  isCaller: (caller) => caller.includes("babel-loader") || caller.startsWith("next-babel"),
  runtimeEntry: () => DEFER_ENTRY,
  importCallEntry: IMPORT_CALL_ENTRY,
  locateRuntime: (importer, entry) => runtimeSpecifier(importer, entry),

  createEmitter(sourceFile, prelude) {
    const emitter = bundlerEmitter(sourceFile, prelude, {
      request: (generated, specifier) => request(sourceFile, generated, specifier),
      unfollowed: (importCall, patterns) => unfollowed(sourceFile, importCall, patterns),
      commentsOf: magicCommentsOf,
    });
    if (sourceFile.usesRequire) return emitter;
    keepOwnComments(sourceFile);
    return {
      ...emitter,
      deferred: (group) => deferInPlace(sourceFile, prelude, group, requesterOf(sourceFile), otherRuntime(sourceFile)),
    };
  },

  classifyImportCall({ program }, importCall) {
    // Such a file's import(x) is for a source, and webpack would warn that it cannot follow it.
    if (makesSources(program.node)) return "rewrite";
    // If the type turns out to be "any", what a constant names has to be in the bundle.
    const mayBeAny = !writtenType(importCall).known;
    return mayBeAny && possiblePatterns(importCall.specifier, importCall.path.scope).length > 0 ? "rewrite" : "guard";
  },
};
