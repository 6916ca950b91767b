// Testing Library and its like call `afterEach` as they load, which Jest refuses once a test has begun.
import { installedPackageOf } from "../specifiers.js";
import { cachedByFile, readIfSmall } from "./disk.js";
import type { Component, GraphNode } from "./nodes.js";

const MAY_SET_UP_TESTS = /\b(?:before|after)(?:Each|All)\b|\bexpect\.extend\b/;

const mentionsHooks = cachedByFile((path) => MAY_SET_UP_TESTS.test(readIfSmall(path) ?? ""));

/** The scan sees only the first file of a package, so its name counts too. */
function isTestTool({ path }: GraphNode): boolean {
  const name = installedPackageOf(path).replace(/^.*node_modules/s, "");
  return /\b(?:test(?:ing)?|jest)\b/.test(name) || !!mentionsHooks(path);
}

const found = new WeakMap<Component, string | undefined>();

/** A file under the module that may set up tests. */
export function findTestTool(root: GraphNode): string | undefined {
  const below = ({ members }: Component): Component[] =>
    members.flatMap(({ edges }) =>
      edges.flatMap(({ target, phase }) => (phase === "evaluation" && target.component) || []),
    );
  const pending = new Set([root.component as Component]);
  for (const component of pending) if (!found.has(component)) for (const next of below(component)) pending.add(next);
  for (const component of [...pending].sort((left, right) => left.order - right.order))
    if (!found.has(component))
      found.set(
        component,
        component.members.find(isTestTool)?.path ??
          below(component)
            .map((each) => found.get(each))
            .find(Boolean),
      );
  return found.get(root.component as Component);
}
