// The values that TypeScript declares, and that Babel's scopes do not know until a plugin has lowered them.
import type * as t from "@babel/types";
import { babelTypes, childrenOf, is, isFunction, isName, nameOf, type Place } from "./tree.js";

const unexported = (node: t.Node): t.Node => (is("ExportNamedDeclaration", node) && node.declaration) || node;

const idOf = (node: t.Node): t.Node | undefined =>
  /^TS(Enum|Module|ImportEquals)Declaration$/.test(node.type) ? (node as t.TSEnumDeclaration).id : undefined;

/** What an enum's or a namespace's own code can name without a dot. */
function hasMember(node: t.Node, name: string): boolean {
  const { body = node } = node as { body?: t.Node };
  return childrenOf(body).some((member) => {
    if (is("TSEnumMember", member)) return nameOf(member.id) === name;
    const declared = unexported(member);
    return declared !== member && name in babelTypes().getOuterBindingIdentifiers(declared);
  });
}

function declares({ node, parent, parentPath }: Place, name: string): boolean {
  if (isFunction(node))
    return node.params.some(
      (each) => is("TSParameterProperty", each) && name in babelTypes().getBindingIdentifiers(each.parameter),
    );
  const id = idOf(node);
  if (is("Identifier", id)) {
    // Declarations of one name are merged.
    const siblings = childrenOf(is("ExportNamedDeclaration", parent) && parentPath ? parentPath.parent : parent);
    return siblings.map(unexported).some((each) => isName(id.name, idOf(each)) && hasMember(each, name));
  }
  const isBlock = /^(BlockStatement|StaticBlock|TSModuleBlock|SwitchStatement)$/.test(node.type);
  const statements = is("SwitchStatement", node)
    ? node.cases.flatMap(({ consequent }) => consequent)
    : isBlock
      ? childrenOf(node)
      : [];
  return statements.some((each) => isName(name, idOf(unexported(each))));
}

/** A parameter's decorator is evaluated outside its method, and so cannot see the parameters. */
export function scopeStartOf(place: Place): Place {
  for (let outer: Place | null = place; outer && !isFunction(outer.node); outer = outer.parentPath) {
    if (outer.listKey !== "decorators") continue;
    let owner = outer.parentPath;
    while (owner && owner.listKey !== "params" && !isFunction(owner.node)) owner = owner.parentPath;
    if (owner?.listKey === "params") return owner.parentPath?.parentPath ?? place;
  }
  return place;
}

export function isShadowedByTypeScript(place: Place, name: string): boolean {
  for (let outer: Place | null = scopeStartOf(place); outer; outer = outer.parentPath)
    if (declares(outer, name)) return true;
  return false;
}
