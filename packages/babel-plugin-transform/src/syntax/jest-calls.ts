import type * as t from "@babel/types";
import { is, isName, someNode } from "./tree.js";

const ALWAYS_LATE =
  /^(resetModules|isolateModules(Async)?|doMock|dontMock|setMock|(en|dis)ableAutomock|autoMockO(n|ff))$/;

export const MAY_CHANGE_MODULES = /[mM]ock|Modules/;

const isMock = (node: t.Node): boolean =>
  is("MemberExpression", node) &&
  isName("jest", node.object) &&
  ["mock", "unmock"].some((name) => isName(name, node.property));

/** Whether a file may change what an import gives after its imports have run. A mock at the top level comes before them. */
export const changesModulesLate = ({ body }: t.Program): boolean =>
  body.some((statement) => {
    const hoisted =
      is("ExpressionStatement", statement) && is("CallExpression", statement.expression) && statement.expression.callee;
    const isHoisted = (node: t.Node): boolean => !!hoisted && node.start === hoisted.start;
    return someNode(statement, (node) =>
      is("Identifier", node) ? ALWAYS_LATE.test(node.name) : isMock(node) && !isHoisted(node),
    );
  });
