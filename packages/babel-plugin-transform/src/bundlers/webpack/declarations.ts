// What `import defer` becomes in an ES module: a function that loads its target, and a wait module in its place.
import t = require("@babel/types");
import { uniqueName } from "../../analysis/names.js";
import { at, call, declare, identifier, importDefault, member, object } from "../../ast.js";
import { memoizedGetter } from "../../rewrite/bindings.js";
import type { DeferredCode, DeferredRequest } from "../../rewrite/host.js";
import type { Prelude } from "../../rewrite/prelude.js";
import type { SourceFile } from "../../source-file.js";
import type { DeferredTarget } from "../generated.js";
import { EAGER_MODE, eagerImportNode } from "./eager-import.js";
import { GROUP_COMMENT_START, writeGroupComment } from "./group-comment.js";
import { waitRequest, type Requester } from "./request.js";
import { byOptionOf } from "../../analysis/requests.js";
import { exactTypeOf } from "../../pipeline/module-types.js";
import { interopFor } from "../../rewrite/own-imports.js";

/** Has Babel print the comments that the bundler needs, whatever it is told of others. */
export function keepOwnComments({ file }: SourceFile): void {
  const options = (file.opts.generatorOpts ??= {});
  const { comments = true, shouldPrintComment } = options;
  if (comments && !shouldPrintComment) return;
  const prints = shouldPrintComment ?? ((text: string) => text.includes("@license") || text.includes("@preserve"));
  options.shouldPrintComment = (text) =>
    text.startsWith(EAGER_MODE) || text.startsWith(GROUP_COMMENT_START) || prints(text);
}

export function deferredTargetOf(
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

interface Member {
  request: DeferredRequest;
  target: DeferredTarget;
  load: t.Expression;
  code: DeferredCode;
}

/** A short key, since minifiers do not rename properties. */
const keyAt = (index: number): string => String.fromCharCode(97 + (index % 26)) + (Math.floor(index / 26) || "");

/** One object, with a getter for the exports of each module. It takes far less code than a handle for each. */
function putInTable({ program }: SourceFile, prelude: Prelude, members: Member[], byOption?: true): void {
  const [first] = members;
  if (!first) return;
  const name = uniqueName(program.scope, "deferred");
  const reachableInCycle = members.some(({ request }) => request.reachableInCycle);
  const loads = members.map(({ load }, index) => [keyAt(index), load]);
  const table = prelude.callRuntime("deferEach", object(Object.fromEntries(loads)), byOption);
  first.code.declarations = [reachableInCycle ? memoizedGetter(name, table) : declare("const", name, table)];
  members.forEach(({ code }, index) => {
    code.exports = () => member(reachableInCycle ? call(identifier(name)) : name, keyAt(index));
  });
}

export function deferInPlace(
  sourceFile: SourceFile,
  prelude: Prelude,
  group: DeferredRequest[],
  requester: Requester,
  runtime: string | undefined,
): DeferredCode[] {
  const targets = group.map((request): DeferredTarget => ({
    ...deferredTargetOf(sourceFile, request),
    type: exactTypeOf(sourceFile, request.specifier, request.type),
  }));
  const { id, comment } = writeGroupComment({ targets, runtime });
  const members = group.map((request, index): Member => {
    const target = targets[index] as DeferredTarget;
    // Inside an import call, a comment outlives the compilers that may run next.
    const load = at(eagerImportNode(target, index === 0 ? comment : undefined), request.path.node);
    const escapes = !target.byOption && target.names === undefined;
    return { request, target, load, code: escapes ? { handle: prelude.callRuntime("defer", load) } : {} };
  });
  for (const byOption of [undefined, true] as const) {
    const alike = members.filter(({ target, code }) => !code.handle && target.byOption === byOption);
    putInTable(sourceFile, prelude, alike, byOption);
  }

  const name = uniqueName(sourceFile.program.scope, "wait");
  const inPlace = importDefault(name, waitRequest(requester, id));
  // This use also stops `sideEffects: false` from dropping the import.
  const finished = t.optionalMemberExpression(identifier(name), identifier("finished"), false, true);
  const finish = (): t.Expression => t.optionalCallExpression(finished, [], false);
  return members.map(({ code }, index) => (index === 0 ? { ...code, inPlace, finish } : code));
}
