import type { NodePath } from "@babel/core";
import { identifier } from "./ast.js";
import { stemOf } from "../specifiers.js";
import { memoize } from "../memo.js";
import t = require("@babel/types");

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

function freeName(scope: Scope, stem: string, separator: string): string {
  for (;;) {
    const count = nextCount(scope, stem);
    const name = count === 1 ? stem : `${stem}${separator}${count}`;
    if (!scope.hasReference(name) && !scope.hasGlobal(name) && !scope.hasUid(name)) return name;
  }
}

/** A free top-level name that stands for one of the user's. Babel's own generator would make `_m2` of `m7`. */
export function nameAfter(scope: Scope, original: string): string {
  const name = freeName(scope, `_${original}`, "_");
  scope.addGlobal(identifier(name));
  return name;
}

/** A free name for a module's namespace, which the caller must declare. */
export function namespaceName(scope: Scope, specifier: string): string {
  return freeName(scope, `${t.toIdentifier(stemOf(specifier) || "module")}$`, "");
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
