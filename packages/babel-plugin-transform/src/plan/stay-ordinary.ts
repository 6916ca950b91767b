// Every reason for which an option leaves an import or a re-export as it is. In doubt, it stays.
import { isBuiltin } from "node:module";
import { extname } from "node:path";
import type * as t from "@babel/types";
import { memoize } from "../memo.js";
import { lazyOrderRiskBelow, ownCodeIsInCycle, riskAsModules } from "../scan/barrel-cycles.js";
import { findCycleRisk, importsOfCyclesBelow, orderRiskBelow, orderRiskIn, type CycleRisk } from "../scan/cycles.js";
import { targetsOf } from "../scan/exports.js";
import { reachesAsyncOnNode, useOf, type Component, type GraphNode } from "../scan/nodes.js";
import { hasSideEffects, packageOf } from "../scan/packages.js";
import { canResolve } from "../scan/resolve.js";
import { chainToAsync } from "../scan/scan.js";
import { installedPackageOf, isAssetFile, isRelative, namesAsset, withoutQuery } from "../specifiers.js";
import { importsNodeWorker } from "../syntax/import-calls.js";
import type { Barrel } from "../syntax/reexports.js";
import { hasDirectEval, isWriteTarget, memberUse, registersHooks } from "../syntax/references.js";
import { attributesOf, isRequest, isValue, typeOf } from "../syntax/requests.js";
import { is, isIdentifierName, isName, someNode } from "../syntax/tree.js";
import { namesOfBarrel } from "./barrel-names.js";
import { kindOf } from "./module-types.js";
import type { Context, Host, PlannedImport } from "./types.js";

function isJavaScript({ host }: Context, { specifier, type }: PlannedImport): boolean {
  if (type !== undefined || /[?&](raw|url|inline|worker|init)\b|!/.test(specifier)) return false;
  const kind = kindOf(host, specifier);
  if (kind) return kind === "javascript";
  // A package may be called "socket.io". What is not found may have an alias.
  const isPath = isRelative(specifier) || specifier.replace(/^@[^/]+\//, "").includes("/");
  return !isPath || /^(\.[cm]?[jt]sx?)?$/.test(extname(withoutQuery(specifier)));
}

/** An import for its effects alone, of something that may have code. */
export function isBareScript({ file, host }: Context, node: t.Node): node is t.ImportDeclaration {
  if (!isRequest(node) || is("ExportAllDeclaration", node) || node.specifiers.length > 0) return false;
  if (!isValue(node) || ![undefined, "any"].includes(typeOf(node))) return false;
  const specifier = node.source.value;
  // A framework imports a component's styles and other blocks from the file itself, with a query.
  if (withoutQuery(specifier) === file.filename) return false;
  const path = host.resolve(specifier);
  return !(path && !specifier.includes("?") ? isAssetFile(path) : namesAsset(specifier));
}

function whyAllImportsStay({ file, host }: Context): string | undefined {
  if (host.isForHooks || registersHooks(file.program)) return "a hook may need it, and cannot load it while it runs";
  return hasDirectEval(file.program) ? "a direct eval in this file may name it" : undefined;
}

/** By declaration, what elsewhere in the file keeps it ordinary. */
const reasonsInFile = memoize((context: Context): Map<t.Node, string | undefined> => {
  const { program } = context.file;
  let reason = whyAllImportsStay(context);
  const reasons = new Map<t.Node, string | undefined>();
  for (const node of program.node.body.toReversed()) {
    reasons.set(node, reason);
    if (isBareScript(context, node)) reason = `the later import of "${node.source.value}" may build on it`;
  }
  return reasons;
});

function describeRisk({ file }: Context, risk: CycleRisk | undefined): string | undefined {
  if (!risk) return undefined;
  if (risk.kind === "importer") return "it is in a cycle with this file";
  return risk.kind === "order"
    ? `it leads to a cycle whose order matters, since ${file.relative(risk.file)} uses "${risk.specifier}" as it loads`
    : `it leads to ${file.relative(risk.file).replace("\0", "")}, whose imports cannot be read, and so may close a cycle`;
}

function whyNotByItsUses({ node, bindings }: PlannedImport): string | undefined {
  if (bindings.length === 0) return "it has no binding, so it is there for its effects";
  if (bindings.every(({ uses }) => uses.length === 0))
    return "no code uses it, so it is there for its effects or for types";
  for (const { localName, uses } of bindings) {
    const outside = uses.find((use) => !use.inFunction)?.path;
    if (!outside) continue;
    if (is("ExportSpecifier", outside.parent) || is("ExportDefaultDeclaration", outside.parent))
      return `${localName} is exported`;
    return `${localName} is used outside every function${outside.node.loc ? `, on line ${outside.node.loc.start.line}` : ""}`;
  }
  return node.specifiers.some((each) => importsNodeWorker(node, each))
    ? "bundlers must see where Worker comes from"
    : undefined;
}

/** Preact's hooks add themselves to Preact as they load, which is too late once a component is rendering. */
function whyHookStays({ file }: Context, { bindings, usedNames = [] }: PlannedImport): string | undefined {
  const hook = [...usedNames, ...bindings.map(({ localName }) => localName)].find((name) => /^use[A-Z]/.test(name));
  const isInPreact = hook && file.filename && canResolve("preact", file.filename);
  return isInPreact ? `${hook} is a hook, which Preact must have loaded before it renders` : undefined;
}

function whyNotEdited({ bindings }: PlannedImport): string | undefined {
  for (const { localName, name, uses } of bindings) {
    if (uses.some(({ path }) => isWriteTarget(path)))
      return `${localName} is assigned to, which the bundler must report`;
    if (name !== null && !isIdentifierName(name) && uses.some(({ path }) => is("JSXIdentifier", path.node)))
      return "a JSX tag cannot spell the name of its export";
  }
  return undefined;
}

/** As CommonJS, a use of what has not been imported yet fails whether or not that module has run. */
export function isInOrderedCycle(host: Pick<Host, "usesRequire" | "exploreFile">): boolean {
  const component = host.usesRequire ? undefined : host.exploreFile()?.component;
  return component !== undefined && orderRiskIn(component) !== undefined;
}

/**
 * By declaration. A cycle may call into a member that has not started, and cycle-imports.ts cannot bring its imports
 * forward. Those run at start-up in any case.
 */
const neededByLaterCycle = memoize(({ file, host, options }: Context): Map<t.Node, string> => {
  const own = host.usesRequire ? undefined : host.exploreFile();
  const [reasons, members] = [new Map<t.Node, string>(), new Map<GraphNode, string>()];
  for (const node of own && orderRiskBelow(own) ? file.program.node.body.filter(isRequest).reverse() : []) {
    const root = targetsOf(own as GraphNode).get(node.source.value);
    if (!root || installedPackageOf(root.path) !== installedPackageOf(own?.path ?? "")) continue;
    const member = members.get(root);
    if (member) reasons.set(node, `${file.relative(member)}, in a cycle under a later import, may need it to have run`);
    for (const [importer, { specifier, target }] of importsOfCyclesBelow(root)) {
      const { need, isPlain } = useOf(importer, specifier);
      const loadsOnDemand = need === "later" && isPlain && options.defer?.(specifier) && !host.generatesHandles;
      if (!loadsOnDemand) members.set(target, importer.path);
    }
  }
  return reasons;
});

function whyNotByWhatItLoads({ file, host }: Context, target: GraphNode | undefined): string | undefined {
  const cause = target && host.isSynchronous && chainToAsync(target)?.at(-1);
  if (!cause) return undefined;
  return `Node cannot defer it, because of ${/\.(wasm|node)$/.test(cause) ? "" : "top-level await in "}${file.relative(cause)}`;
}

/** A program may catch the failed `import()` of a file that needs an optional package, and do without. */
function whyErrorStays({ file }: Context, specifier: string, target: GraphNode | undefined): string | undefined {
  if (!target) return isBuiltin(specifier) ? undefined : "it cannot be found";
  const importer = target.component?.unresolvedIn;
  return (
    importer && `it leads to ${file.relative(importer.path)}, whose import "${importer.unresolved}" cannot be found`
  );
}

/** For the `defer` option. */
export function whyImportStays(context: Context, planned: PlannedImport): string | undefined {
  const { file, host } = context;
  const inFile =
    whyNotByItsUses(planned) ??
    (isJavaScript(context, planned) ? undefined : "it is not JavaScript") ??
    reasonsInFile(context).get(planned.node) ??
    host.whyNoDeferring ??
    whyHookStays(context, planned) ??
    (host.editsText ? whyNotEdited(planned) : undefined);
  if (inFile) return inFile;
  const target = host.explore(planned.specifier);
  const isUsedEarly = planned.reachableInCycle && host.generatesHandles && isInOrderedCycle(host);
  return (
    describeRisk(context, target && findCycleRisk(target, file.filename as string, host.editsText)) ??
    (isUsedEarly ? "a cycle may call the function that uses it before this file has started" : undefined) ??
    neededByLaterCycle(context).get(planned.node) ??
    host.whyCannotDefer?.(planned) ??
    whyNotByWhatItLoads(context, target) ??
    (host.resolvesLate ? whyErrorStays(context, planned.specifier, target) : undefined)
  );
}

function riskUnder(context: Context, target: GraphNode | undefined): string | undefined {
  if (!target || installedPackageOf(target.path) !== installedPackageOf(context.file.filename ?? "")) return undefined;
  return describeRisk(context, lazyOrderRiskBelow[context.host.usesRequire ? "require" : "import"](target));
}

const TOO_LARGE = "it is too large to read";

function findWhyBarrelLoadsFully(context: Context, node: GraphNode): string | undefined {
  const { file, host, options } = context;
  const { reexports, hasOwnCode, changingExport } = node.summary?.barrel as Barrel;
  const names = namesOfBarrel(node.path);
  const named = reexports.filter(({ specifier }) => options.barrels?.(specifier, ...names));
  if (named.length === 0) return "the `barrels` option leaves it out";
  if (reachesAsyncOnNode(node))
    return "Node cannot load it synchronously, because of top-level await, Wasm or an addon under it";
  if (!host.compilesPackages && packageOf(node.path)?.directory !== packageOf(file.filename ?? "")?.directory) {
    if (hasOwnCode) return "it has code of its own, and is in another package";
    if (named.length < reexports.length)
      return "the `barrels` option excludes some of it, and it is in another package";
    return describeRisk(context, orderRiskBelow(node));
  }
  if (changingExport) return `a function in it assigns to its export ${changingExport}`;
  if (ownCodeIsInCycle(node)) return "its own code is in a cycle";
  const risks = named.map(({ specifier }) => {
    const target = targetsOf(node).get(specifier);
    return target && installedPackageOf(target.path) === installedPackageOf(node.path)
      ? lazyOrderRiskBelow.import(target)
      : undefined;
  });
  return describeRisk(
    context,
    riskAsModules(node.component as Component) ?? (risks.every(Boolean) ? risks[0] : undefined),
  );
}

const barrelReasons = memoize((context: Context) =>
  memoize((node: GraphNode) => findWhyBarrelLoadsFully(context, node)),
);

/** For an ES module that is a barrel: why no importer can go past it. */
export const whyBarrelLoadsFully = (context: Context, barrel: GraphNode): string | undefined =>
  barrelReasons(context)(barrel);

/** For a module that does not look like a barrel: why that may be so only to the compiler. */
export function whyBarrelIsUnseen({ summary }: GraphNode): string | undefined {
  const isUnread = summary?.outline.isTooLarge || (summary?.isTooLargeToParse && summary.outline.requests.length > 0);
  return isUnread ? TOO_LARGE : undefined;
}

/**
 * For an import of an ES module barrel, whose modules would run after the file's other imports.
 *
 * @param order "under" if the barrel leads to this file, and "last" if no ordinary import follows this one.
 */
export function whyImportLoadsBarrel(
  context: Context,
  planned: PlannedImport,
  barrel: GraphNode,
  order: "under" | "last" | undefined,
): string | undefined {
  const ofBarrel = whyBarrelLoadsFully(context, barrel);
  if (ofBarrel || attributesOf(planned.node).length > 0) return ofBarrel ?? "it has attributes";
  if (planned.bindings.length === 0) return "it has no binding";
  for (const { localName, name, uses } of planned.bindings) {
    if (uses.some((use) => is("ExportSpecifier", use.path.parent))) return `${localName} is exported`;
    if (name === null && !uses.every(memberUse)) return `the namespace ${localName} is used as a whole`;
  }
  if (order === "under") return whyAllImportsStay(context);
  return reasonsInFile(context).get(planned.node) ?? (order === "last" ? undefined : riskUnder(context, barrel));
}

/** For a re-export that the `barrels` option names. */
export function whyReexportStays(context: Context, specifier: string): string | undefined {
  const { host } = context;
  if (!host.barrels) return "the `barrels` option is for CommonJS, and for ES modules on Node in host mode";
  const [target, ofHost] = [host.explore(specifier), host.whyCannotSkip?.(specifier)];
  if (ofHost) return ofHost;
  if (host.barrels === "lazy exports") return riskUnder(context, target);
  const own = host.exploreFile();
  if (!own?.summary?.barrel)
    return (own && whyBarrelIsUnseen(own)) ?? "importers cannot see that this file is a barrel";
  return whyBarrelLoadsFully(context, own) ?? riskUnder(context, target);
}

function mayLackValue(statement: t.Statement): boolean {
  const { declaration } = statement as { declaration?: t.Node & { declare?: boolean; const?: boolean } };
  if (is("TSInterfaceDeclaration", declaration)) return is("ExportDefaultDeclaration", statement);
  return !!(declaration?.declare || declaration?.const || is("TSModuleDeclaration", declaration));
}

const readsMain = (node: t.Node): boolean =>
  is("MemberExpression", node)
    ? is("MetaProperty", node.object) && (node.computed || isName("main", node.property))
    : is("VariableDeclarator", node) && is("MetaProperty", node.init);

/** For a barrel under the register entry, which keeps a table of its re-exports and moves its code to another module. */
export const whyNoTable = memoize((program: t.Program): string | undefined => {
  if (program.body.some((node) => isRequest(node) && attributesOf(node).length > 0))
    return "the barrel has an import with attributes";
  if (someNode(program, readsMain)) return "the barrel may use import.meta.main";
  return program.body.some(mayLackValue) ? "the barrel exports a declaration that may have no value" : undefined;
});

/** For a re-export in the compiled CommonJS of an installed package. */
export function whyPackageReexportStays(barrel: string, target: string | undefined): string | undefined {
  if (hasSideEffects(barrel)) return "its package does not declare that it has no side effects";
  if (target === undefined) return "it cannot be found";
  return hasSideEffects(target) ? "the package.json of its target does not rule out side effects" : undefined;
}
