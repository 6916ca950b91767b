// What `import defer` becomes in an ES module: an import of a wait module, which holds a function to load each target.
// Those are not written here, since they could not survive what the loaders after Babel do.
import t = require("@babel/types");
import { uniqueName } from "../../names.js";
import { byOptionOf } from "../../../syntax/requests.js";
import { arrow, call, declare, identifier, importNamespace, literal, member, type Value } from "../../ast.js";
import { exactTypeOf } from "../../../plan/module-types.js";
import { memoizedGetter } from "../../bindings.js";
import type { DeferredCode, DeferredRequest } from "../../output.js";
import { interopFor } from "../../own-imports.js";
import type { Prelude } from "../../prelude.js";
import type { SourceFile } from "../../source-file.js";
import type { DeferredTarget } from "../../../plan/generated.js";
import { keyAt, writeTargetList } from "./target-list.js";
import { cyclesSpecifier } from "./own-packages.js";
import { hexHash, waitRequest, type Requester } from "./request.js";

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

export function createGroupWriter(
  sourceFile: SourceFile,
  prelude: Prelude,
  requester: Requester,
  runtime: string | undefined,
): (group: DeferredRequest[]) => DeferredCode[] {
  const { scope } = sourceFile.program;
  let cycles: string | undefined;

  function callCycles(helper: string, ...args: Value[]): t.Expression {
    if (cycles === undefined)
      prelude.add(importNamespace((cycles = scope.generateUid("phase")), cyclesSpecifier(requester, runtime)));
    return call(member(cycles, helper), ...args);
  }

  return (group) => {
    const targets = group.map((request): DeferredTarget => ({
      ...deferredTargetOf(sourceFile, request),
      type: exactTypeOf(sourceFile, request.specifier, request.type),
    }));
    const list = writeTargetList(targets, runtime);
    const key = hexHash(`${sourceFile.relative(requester.importer)} ${list}`);
    const imported = uniqueName(scope, "targets");
    const reachableInCycle = group.some((request) => request.reachableInCycle);
    const callRuntime = (helper: string, option: Value): t.Expression =>
      reachableInCycle
        ? callCycles(helper, key, arrow(identifier(imported)), option)
        : prelude.callRuntime(helper, identifier(imported), option);

    const tables = new Map<boolean | undefined, string>();
    const declarations: t.Statement[] = [];
    /** One object, with a getter for the exports of each module. It takes far less code than a handle for each. */
    const tableFor = (byOption: boolean | undefined): t.Expression => {
      let name = tables.get(byOption);
      if (name === undefined) {
        tables.set(byOption, (name = uniqueName(scope, "deferred")));
        const table = callRuntime("exportsOf", byOption);
        declarations.push(reachableInCycle ? memoizedGetter(name, table) : declare("const", name, table));
      }
      return reachableInCycle ? call(identifier(name)) : identifier(name);
    };
    const codes = targets.map(({ byOption }, index): DeferredCode => ({
      exports: () => member(tableFor(byOption), keyAt(index)),
      namespace: () => callRuntime("namespaceOf", keyAt(index)),
    }));

    const inPlace = t.importDeclaration(
      [t.importSpecifier(identifier(imported), identifier("targets"))],
      literal(waitRequest(requester, key, list)) as t.StringLiteral,
    );
    const first = Object.assign(codes[0] as DeferredCode, { inPlace, declarations });
    if (targets.some(({ byOption }) => !byOption)) {
      // This use also stops `sideEffects: false` from dropping the import.
      const finished = uniqueName(scope, "finished");
      inPlace.specifiers.push(t.importSpecifier(identifier(finished), identifier("finished")));
      first.finish = () => t.optionalCallExpression(identifier(finished), [], true);
    }
    return codes;
  };
}
