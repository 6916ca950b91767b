import { isBuiltin } from "node:module";
import { writtenType, type ImportCall } from "../../../syntax/import-calls.js";
import { nameAfter, uniqueName } from "../../names.js";
import { isUndeclaredName, possiblePatterns } from "../../../syntax/string-patterns.js";
import { arrow, identifier, member, type Value } from "../../ast.js";
import { IMPORT_HELPERS, type Emitter } from "../../output.js";
import { interopFor, nativeImport, nativeImportThunk } from "../../own-imports.js";
import type { Prelude } from "../../prelude.js";
import type { SourceFile } from "../../source-file.js";
import type { Generated } from "../../../plan/generated.js";
import { INSTALLED } from "../../../options.js";
import { createGroupWriter, deferredTargetOf } from "./declarations.js";
import { byNameOrPath } from "./own-packages.js";
import { type Requester, requestFor } from "./request.js";
import t = require("@babel/types");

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

/** With the `host` option, the output is for another folder, and so must name no path. */
function requesterOf({ filename, settings, program }: SourceFile): Requester {
  if (filename === undefined) throw program.buildCodeFrameError('Output for webpack needs Babel\'s "filename" option.');
  return settings.host === "auto" ? byNameOrPath(filename) : { importer: filename, loader: INSTALLED.loader };
}

function otherRuntime({ settings: { runtime } }: SourceFile): string | undefined {
  return runtime === INSTALLED.runtime ? undefined : runtime;
}

/** Names a generated module. `specifier` is the import that it stands for, if there is just one. */
function request(sourceFile: SourceFile, generated: Generated, specifier?: string): string {
  const interop = sourceFile.moduleTransform === "commonjs" ? interopFor(sourceFile, specifier) : undefined;
  return requestFor(requesterOf(sourceFile), { ...generated, runtime: otherRuntime(sourceFile), interop });
}

/** Output that imports generated modules. Those do the work that needs the bundler's resolver. */
export function webpackEmitter(sourceFile: SourceFile, prelude: Prelude): Emitter {
  const { scope } = sourceFile.program;
  const writeGroup = createGroupWriter(sourceFile, prelude, requesterOf(sourceFile), otherRuntime(sourceFile));

  const candidatesFor = (importCall: ImportCall): Value => {
    const { phase, specifier, path, literal } = importCall;
    const comments = magicCommentsOf(importCall);
    const patterns = possiblePatterns(specifier, path.scope);
    const fallback = unfollowedCandidates(sourceFile, importCall, patterns);
    if (fallback) return fallback;

    t.removeComments(specifier);
    const generated: Generated = {
      make: "candidates",
      phase,
      patterns,
      comments: comments.length > 0 ? comments : undefined,
      hasOptions: importCall.options && true,
    };
    return prelude.bindDefault(uniqueName(scope, "candidates"), request(sourceFile, generated, literal));
  };

  return {
    deferred(importGroup) {
      if (!sourceFile.usesRequire) return writeGroup(importGroup);
      const targets = importGroup.map((each) => deferredTargetOf(sourceFile, each));
      const name = uniqueName(scope, "deferred");
      prelude.bindDefault(name, request(sourceFile, { make: "handles", targets }));
      const finish = (): t.Expression => t.optionalCallExpression(member(name, "finished"), [], true);
      return importGroup.map((_, index) => ({
        handle: t.memberExpression(identifier(name), t.numericLiteral(index), true),
        ...(index === 0 && { finish }),
      }));
    },

    source({ specifier, type }, localName) {
      const source = request(sourceFile, { make: "source", specifier, type }, specifier);
      // The CommonJS transform would reset an exported variable that stands above its own header.
      if (sourceFile.usesRequire) return prelude.bindDefault(nameAfter(scope, `${localName}Source`), source);
      prelude.bindDefault(localName, source);
      return undefined;
    },

    importCall(importCall) {
      const { phase, specifier, options } = importCall;
      return prelude.callRuntime(IMPORT_HELPERS[phase], candidatesFor(importCall), sourceFile.name, specifier, options);
    },
  };
}
