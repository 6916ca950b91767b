import type { NodePath } from "@babel/core";
import { identifier } from "./ast.js";
import { memoize } from "../memo.js";
import type * as t from "@babel/types";

type Scope = NodePath["scope"];

/** How many names have been made from each hint, by program. A search from the first would be quadratic. */
const countsIn = memoize((_program: t.Node) => new Map<string, number>());

function nextCount(scope: Scope, hint: string): number {
  const counts = countsIn(scope.getProgramParent().block);
  const count = (counts.get(hint) ?? 0) + 1;
  counts.set(hint, count);
  return count;
}

/** Babel's `generateUid`, for a name that a file may need thousands of. */
export function uniqueName(scope: Scope, hint: string): string {
  const count = nextCount(scope, hint);
  return scope.generateUid(count < 10 ? hint : `${hint}${count}_`);
}

/** A free top-level name that stands for one of the user's. Babel's own generator would make `_m2` of `m7`. */
export function nameAfter(scope: Scope, original: string): string {
  for (;;) {
    const count = nextCount(scope, `_${original}`);
    const name = count === 1 ? `_${original}` : `_${original}_${count}`;
    if (scope.hasReference(name) || scope.hasGlobal(name) || scope.hasUid(name)) continue;
    scope.addGlobal(identifier(name));
    return name;
  }
}

/** Renames the user's bindings that would capture a name in generated code. */
export function freeNames({ isScript }: { isScript: boolean }, scope: Scope, ...names: string[]): void {
  for (const name of names) {
    // A script's top-level variables may be the very ones that its wrapper provides.
    for (let binding; (binding = scope.getBinding(name)) && !(isScript && binding.scope.path.isProgram());) {
      binding.scope.rename(name);
    }
  }
}
