// What `import defer` becomes in an ES module: an import of a wait module, which holds a function to load each target.
// Those are not written here, since they could not survive what the loaders after Babel do.
import t = require("@babel/types");
import { memoize } from "../../../memo.js";
import { INSTALLED } from "../../../options.js";
import { targetOf } from "../../../plan/generated.js";
import { exactTypeOf } from "../../../plan/module-types.js";
import type { PlannedImport } from "../../../plan/types.js";
import { arrow, call, declare, identifier, importNamespace, member, type Value } from "../../ast.js";
import { memoizedGetter } from "../../bindings.js";
import { uniqueName } from "../../names.js";
import type { DeferredCode } from "../../output.js";
import type { SourceFile } from "../../source-file.js";
import { byNameOrPath, cyclesSpecifier } from "./own-packages.js";
import { hexHash, waitRequest, type Requester } from "./request.js";
import { keyAt, writeTargetList } from "./target-list.js";

/** With the `host` option, the output is for another folder, and so must name no path. */
export function requesterOf({ filename, settings, program }: SourceFile): Requester {
  if (filename === undefined) throw program.buildCodeFrameError('Output for webpack needs Babel\'s "filename" option.');
  return settings.host === "auto" ? byNameOrPath(filename) : { importer: filename, loader: INSTALLED.loader };
}

export function otherRuntime({ settings: { runtime } }: SourceFile): string | undefined {
  return runtime === INSTALLED.runtime ? undefined : runtime;
}

/** Imports the cycles module, and gives its name. */
const importCycles = memoize((file: SourceFile): string => {
  const name = file.program.scope.generateUid("phase");
  file.prelude.add(importNamespace(name, cyclesSpecifier(requesterOf(file), otherRuntime(file))));
  return name;
});

export function deferInPlace(file: SourceFile, group: PlannedImport[]): DeferredCode[] {
  const { prelude, program, host } = file;
  const requester = requesterOf(file);
  const targets = group.map((each) => ({ ...targetOf(each), type: exactTypeOf(host, each.specifier, each.type) }));
  const list = writeTargetList(targets, otherRuntime(file));
  const key = hexHash(`${file.relative(requester.importer)} ${list}`);
  const imported = uniqueName(program.scope, "targets");
  const reachableInCycle = group.some((each) => each.reachableInCycle);
  const callRuntime = (helper: string, option: Value): t.Expression =>
    reachableInCycle
      ? call(member(importCycles(file), helper), key, arrow(identifier(imported)), option)
      : prelude.callRuntime(helper, identifier(imported), option);

  const tables = new Map<boolean | undefined, string>();
  const declarations: t.Statement[] = [];
  /** One object, with a getter for the exports of each module. It takes far less code than a handle for each. */
  const tableFor = (byOption: boolean | undefined): t.Expression => {
    let name = tables.get(byOption);
    if (name === undefined) {
      tables.set(byOption, (name = uniqueName(program.scope, "deferred")));
      const table = callRuntime("exportsOf", byOption);
      declarations.push(reachableInCycle ? memoizedGetter(name, table) : declare("const", name, table));
    }
    return reachableInCycle ? call(identifier(name)) : identifier(name);
  };
  const codes = targets.map(({ byOption }, index): DeferredCode => ({
    exports: () => member(tableFor(byOption), keyAt(index)),
    namespace: () => callRuntime("namespaceOf", keyAt(index)),
  }));

  const bind = (local: string, name: string): t.ImportSpecifier =>
    t.importSpecifier(identifier(local), identifier(name));
  const inPlace = t.importDeclaration([bind(imported, "targets")], t.stringLiteral(waitRequest(requester, key, list)));
  const first = Object.assign(codes[0] as DeferredCode, { inPlace, declarations });
  if (targets.some(({ byOption }) => !byOption)) {
    // This use also stops `sideEffects: false` from dropping the import.
    const finished = uniqueName(program.scope, "finished");
    inPlace.specifiers.push(bind(finished, "finished"));
    first.finish = () => t.optionalCallExpression(identifier(finished), [], true);
  }
  return codes;
}
