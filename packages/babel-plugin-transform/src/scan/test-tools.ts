// Testing Library and its like call `afterEach` as they load, which Jest refuses once a test has begun.
import { installedPackageOf } from "../specifiers.js";
import type { Edge, GraphNode } from "./nodes.js";
import { searchComponents } from "./search-components.js";
import { summaryAt } from "./summaries.js";

/** The scan sees only the first file of a package, so its name counts too. */
function isTestTool({ path }: GraphNode): boolean {
  const name = installedPackageOf(path).replace(/^.*node_modules/s, "");
  return /\b(?:test(?:ing)?|jest)\b/.test(name) || !!summaryAt(path)?.maySetUpTests;
}

const runsAtOnce = ({ phase }: Edge): boolean => phase === "evaluation";

/** A file under the module that may set up tests. */
export const findTestTool = searchComponents<string>(
  (_, edge) => runsAtOnce(edge),
  ({ members }, foundUnder) =>
    members.find(isTestTool)?.path ??
    members
      .flatMap(({ edges }) => edges.filter(runsAtOnce))
      .map(({ target }) => foundUnder(target))
      .find(Boolean),
);
