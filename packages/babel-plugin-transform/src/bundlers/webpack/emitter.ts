import t = require("@babel/types");
import type { ImportCall } from "../../analysis/import-calls.js";
import { nameAfter, uniqueName } from "../../analysis/names.js";
import { byOptionOf } from "../../analysis/requests.js";
import { possiblePatterns } from "../../analysis/string-patterns.js";
import { identifier, member, type Value } from "../../ast.js";
import { IMPORT_HELPERS, type DeferredRequest, type Emitter } from "../../rewrite/host.js";
import { interopFor } from "../../rewrite/own-imports.js";
import type { Prelude } from "../../rewrite/prelude.js";
import type { SourceFile } from "../../source-file.js";
import type { DeferredTarget, Generated } from "../generated.js";

interface BundlerOutput {
  /** The specifier of a generated module. @param specifier The import that it is for, if it is for one. */
  request(generated: Generated, specifier?: string): string;
  /** For an import call that the bundler is not to follow: what the runtime gets in place of its choices. */
  unfollowed(importCall: ImportCall, patterns: string[][]): Value;
  /** The comments in an import call that mean something to the bundler. */
  commentsOf(importCall: ImportCall): string[];
}

export function targetOf(
  sourceFile: SourceFile,
  { path, specifier, type, usedNames }: DeferredRequest,
): DeferredTarget {
  return {
    specifier,
    type,
    names: usedNames,
    byOption: byOptionOf(path.node) && true,
    interop: sourceFile.moduleTransform === "commonjs" ? interopFor(sourceFile, specifier, path.node) : undefined,
  };
}

/** Output that imports generated modules. Those do the work that needs the bundler's resolver. */
export function bundlerEmitter(sourceFile: SourceFile, prelude: Prelude, output: BundlerOutput): Emitter {
  const { scope } = sourceFile.program;
  const { request } = output;

  const choicesFor = (importCall: ImportCall): Value => {
    const { phase, specifier, path, literal } = importCall;
    const comments = output.commentsOf(importCall);
    const patterns = possiblePatterns(specifier, path.scope);
    const unfollowed = output.unfollowed(importCall, patterns);
    if (unfollowed) return unfollowed;

    t.removeComments(specifier);
    const generated: Generated = {
      make: "choices",
      phase,
      patterns,
      comments: comments.length > 0 ? comments : undefined,
      hasOptions: importCall.options && true,
    };
    return prelude.bindDefault(uniqueName(scope, "choices"), request(generated, literal));
  };

  return {
    // For CommonJS output.
    deferred(run) {
      const targets = run.map((each) => targetOf(sourceFile, each));
      const name = uniqueName(scope, "deferred");
      prelude.bindDefault(name, request({ make: "handles", targets }));
      const finish = (): t.Expression => t.optionalCallExpression(member(name, "finished"), [], true);
      return run.map((_, index) => ({
        handle: t.memberExpression(identifier(name), t.numericLiteral(index), true),
        ...(index === 0 && { finish }),
      }));
    },

    source({ specifier, type }, localName) {
      const source = request({ make: "source", specifier, type }, specifier);
      // The CommonJS transform would reset an exported variable that stands above its own header.
      if (sourceFile.usesRequire) return prelude.bindDefault(nameAfter(scope, `${localName}Source`), source);
      prelude.bindDefault(localName, source);
      return undefined;
    },

    importCall(importCall) {
      const { phase, specifier, options } = importCall;
      return prelude.callRuntime(IMPORT_HELPERS[phase], choicesFor(importCall), sourceFile.name, specifier, options);
    },
  };
}
