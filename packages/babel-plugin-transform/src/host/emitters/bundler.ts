import { isBuiltin } from "node:module";
import { basename } from "node:path";
import t = require("@babel/types");
import { importNode, writtenType, type ImportCall } from "../../analysis/import-calls.js";
import { nameAfter, uniqueName } from "../../analysis/names.js";
import { byOptionOf } from "../../analysis/requests.js";
import { isUndeclaredName, possiblePatterns } from "../../analysis/string-patterns.js";
import { arrow, identifier, importDefault, member, type Value } from "../../ast.js";
import { markGuarded } from "../../pipeline/guards.js";
import type { Unit } from "../../unit.js";
import { IMPORT_HELPERS, type DeferredCode, type Emitter } from "../emitter.js";
import { interopFor, nativeImportThunk, quietImportThunk } from "../own-imports.js";
import type { Prelude } from "../prelude.js";
import type { Generated, PluginHost } from "../generated.js";
import { requestFor } from "../webpack-request.js";

const IGNORED_IS_EAGER =
  "This import.defer() evaluates its module at once: webpackIgnore leaves it to the host's import(), which cannot " +
  "defer. Bundle the module, or write import().";

function magicCommentsOf({ specifier, path }: ImportCall): string[] {
  const comments = [
    ...(specifier.leadingComments ?? []),
    ...(specifier.trailingComments ?? []),
    ...(path.node.innerComments ?? []),
  ];
  return comments
    .map(({ value }) => value)
    .filter((text) => /\b(webpack|rspack)[A-Z]\w*\s*:/.test(text) && !text.includes("*/"));
}

/** For webpack's loader, or for the Vite or esbuild plugin. Those do the work that needs the bundler's resolver. */
export function bundlerEmitter(unit: Unit, prelude: Prelude, plugin?: PluginHost): Emitter {
  const { scope } = unit.program;
  const request = (generated: Generated, specifier?: string): string => {
    if (plugin) return plugin.request(generated);
    if (unit.filename === undefined)
      throw unit.program.buildCodeFrameError('Output for webpack needs Babel\'s "filename" option.');
    const interop = unit.moduleTransform === "commonjs" ? interopFor(unit, specifier) : undefined;
    return requestFor(unit.settings.loader, `./${basename(unit.filename)}`, {
      ...generated,
      runtime: unit.settings.runtime,
      interop,
    });
  };

  const choicesFor = (importCall: ImportCall): Value => {
    const { phase, specifier, path, literal } = importCall;
    const comments = magicCommentsOf(importCall);
    const patterns = possiblePatterns(specifier, path.scope);

    if (plugin && patterns.length === 0) {
      const thunk = quietImportThunk(unit, importCall);
      return phase === "defer" ? prelude.callRuntime("warnsOfEagerness", thunk) : thunk;
    }
    if (comments.some((text) => /Ignore\s*:\s*true/.test(text))) {
      if (phase === "defer" && !isBuiltin(literal ?? "")) unit.warn(path.node, IGNORED_IS_EAGER);
      return nativeImportThunk(unit, importCall);
    }
    const isUntyped = phase === "evaluation" && writtenType(importCall).type === undefined && patterns.length === 0;
    if (isUntyped && isUndeclaredName(specifier, path.scope))
      return arrow(markGuarded(importNode(unit.hasImportExpressions, t.cloneNode(specifier))));
    if (isUntyped && comments.length > 0) return nativeImportThunk(unit, importCall);
    // Left to the bundler, `import(x)` would bundle nothing either, and would warn even where x is a source.
    if (patterns.length === 0) return [];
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
    keeps: (specifier) => !!plugin?.defersNatively(specifier, "declaration"),

    deferred(run) {
      const targets = run.map(({ path, specifier, type, usedNames }) => ({
        specifier,
        type,
        names: usedNames,
        byOption: byOptionOf(path.node) && true,
        interop: unit.moduleTransform === "commonjs" ? interopFor(unit, specifier, path.node) : undefined,
      }));
      // A cycle may need the handles before the imports above them have been evaluated.
      const apart = unit.usesRequire || run.some(({ early }) => early);
      const name = uniqueName(scope, "deferred");
      if (apart) prelude.bindDefault(name, request({ make: "handles", targets }));
      const ready = apart && !unit.usesRequire ? uniqueName(scope, "ready") : name;
      const first: Partial<DeferredCode> = {
        inPlace: unit.usesRequire
          ? undefined
          : importDefault(ready, request({ make: "run", targets, apart: apart || undefined })),
        // This use also stops `sideEffects: false` from dropping the import.
        finish: () => t.optionalCallExpression(member(ready, "finished"), [], true),
      };
      return run.map((_, index) => ({
        handle: t.memberExpression(identifier(name), t.numericLiteral(index), true),
        ...(index === 0 && first),
      }));
    },

    source({ specifier, type }, localName) {
      const source = request({ make: "source", specifier, type }, specifier);
      // The CommonJS transform would reset an exported variable that stands above its own header.
      if (unit.usesRequire) return prelude.bindDefault(nameAfter(scope, `${localName}Source`), source);
      prelude.bindDefault(localName, source);
      return undefined;
    },

    importCall(importCall) {
      const { phase, specifier, options, literal } = importCall;
      const isWritten = literal !== undefined || t.isTemplateLiteral(specifier);
      if (phase === "defer" && isWritten && !options && plugin?.defersNatively(literal, "call"))
        return markGuarded(Object.assign(t.importExpression(specifier), { phase }));
      return prelude.callRuntime(IMPORT_HELPERS[phase], choicesFor(importCall), unit.name, specifier, options);
    },
  };
}
