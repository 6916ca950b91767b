import type { NodePath } from "@babel/core";
import t = require("@babel/types");

type Scope = NodePath["scope"];

/** A free top-level name that stands for one of the user's. Babel's own generator would make `_m2` of `m7`. */
export function nameAfter(scope: Scope, original: string): string {
  let name = `_${original}`;
  for (let count = 2; scope.hasReference(name) || scope.hasGlobal(name) || scope.hasUid(name); count++)
    name = `_${original}_${count}`;
  scope.addGlobal(t.identifier(name));
  return name;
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
