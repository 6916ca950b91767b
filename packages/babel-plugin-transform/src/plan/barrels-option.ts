// The `barrels` option: which re-exports become lazy. Each module format makes them so in its own way.
import type { NodePath } from "@babel/core";
import type { OptionMatcher } from "./option-patterns.js";
import { findReexports, isExportList, type DeclaredReexport } from "../syntax/reexports.js";
import { attributesOf } from "../syntax/requests.js";
import { lazyOrderRiskBelow } from "../scan/barrel-cycles.js";
import type { GraphNode } from "../scan/nodes.js";
import { explore } from "../scan/explore.js";
import type { SourceFile } from "../babel/source-file.js";
import { installedPackageOf, isInNodeModules, packageNameOf } from "../specifiers.js";
import { describeRisk, explain, type Deferrer } from "./defer-option.js";
import { exportName } from "../babel/ast.js";
import t = require("@babel/types");

export interface ChosenReexport extends DeclaredReexport {
  isLazy: boolean;
  target: GraphNode | undefined;
}

export interface BarrelRewrite {
  /** What the host has against making that re-export lazy. */
  objection?(specifier: string): string | undefined;
  /** @param reexports All of the file's, if any is lazy. Each is in the form `export … from`. */
  rewrite(reexports: ChosenReexport[], imports: NodePath<t.ImportDeclaration>[], deferrer: Deferrer): void;
  /** Comes after all other plugins. */
  finish(): void;
}

/** What a pattern may call a barrel: the end of its path, as an importer would write that, or its package. */
export function namesOfBarrel(sourceFile: SourceFile, path: string): string[] {
  const isInstalled = isInNodeModules(path);
  const whole = sourceFile.relative(path).replace(/^.*node_modules\//s, "");
  const ends = whole.split("/").map((_, index, parts) => parts.slice(index).join("/"));
  const spellings = ends.flatMap((end) => [
    end,
    end.replace(/\.\w+$/, ""),
    end.replace(/\.\w+$/, ".js"),
    end.replace(/\/index\.\w+$/, ""),
  ]);
  return [
    ...new Set([...spellings.flatMap((each) => [each, `./${each}`]), ...(isInstalled ? [packageNameOf(whole)] : [])]),
  ];
}

export function exploreImport({ filename, usesRequire }: SourceFile, specifier: string): GraphNode | undefined {
  if (filename === undefined) return undefined;
  return usesRequire
    ? explore(specifier, filename, "require", isInNodeModules(filename))
    : explore(specifier, filename, "import");
}

export function riskUnder(sourceFile: SourceFile, target: GraphNode | undefined): string | undefined {
  if (!target || installedPackageOf(target.path) !== installedPackageOf(sourceFile.filename ?? "")) return undefined;
  return describeRisk(sourceFile, lazyOrderRiskBelow[sourceFile.usesRequire ? "require" : "import"](target));
}

/** Writes each import that is only exported again as `export … from`. */
function writeAsExportFrom(sourceFile: SourceFile, reexports: ChosenReexport[]): ChosenReexport[] {
  const { program } = sourceFile;
  const replacements = new Map<t.Node, t.Statement[]>();
  const locals = new Set<string>();
  const normalised = reexports.flatMap((reexport) => {
    const { node, names } = reexport;
    if (!t.isImportDeclaration(node) || !names) return reexport;
    for (const { local } of node.specifiers) locals.add(local.name);
    // A namespace takes a declaration of its own.
    const named = [...names].filter(([, imported]) => imported !== null);
    const groups = [named, ...[...names].filter(([, imported]) => imported === null).map((entry) => [entry])];
    const parts = groups
      .filter((group) => group.length > 0)
      .map((group) => {
        const specifiers = group.map(([exported, imported]) =>
          imported === null
            ? { type: "ExportNamespaceSpecifier", exported: exportName(exported) }
            : { type: "ExportSpecifier", local: exportName(imported), exported: exportName(exported) },
        );
        const declaration = {
          type: "ExportNamedDeclaration",
          specifiers,
          source: t.cloneNode(node.source),
          attributes: attributesOf(node),
          loc: node.loc,
        };
        return { ...reexport, names: new Map(group), node: declaration as t.ExportNamedDeclaration };
      });
    t.inheritsComments((parts[0] as ChosenReexport).node, node);
    replacements.set(
      node,
      parts.map((part) => part.node),
    );
    return parts;
  });
  if (locals.size === 0) return normalised;

  sourceFile.isChanged = true;
  const { body } = program.node;
  for (const name of locals) program.scope.removeBinding(name);
  for (const list of body.filter(isExportList))
    list.specifiers = list.specifiers.filter((each) => !locals.has((each as t.ExportSpecifier).local.name));
  for (const node of body.splice(0).flatMap((each) => replacements.get(each) ?? each)) body.push(node);
  return normalised;
}

function warnIfDeferNames(
  sourceFile: SourceFile,
  { node, specifier }: DeclaredReexport,
  defer: OptionMatcher | undefined,
): void {
  if (t.isImportDeclaration(node) || defer?.(specifier) !== "by name") return;
  sourceFile.warn(
    node,
    `The \`defer\` option names "${specifier}", but this re-export of it runs at start-up. The \`barrels\` option makes re-exports lazy.`,
  );
}

/** Gives the file's re-exports, or none if all stay as they are. */
export function applyBarrelsOption(
  sourceFile: SourceFile,
  defer: OptionMatcher | undefined,
  rewrite: BarrelRewrite | undefined,
): ChosenReexport[] {
  const { barrels } = sourceFile.matchers;
  if (!barrels && !Array.isArray(sourceFile.settings.defer)) return [];
  const found = findReexports(sourceFile.program.node);
  if (found.length === 0) return [];
  const ownNames = sourceFile.filename === undefined ? [] : namesOfBarrel(sourceFile, sourceFile.filename);
  const objectionTo = (specifier: string): string | undefined =>
    rewrite
      ? rewrite.objection?.(specifier)
      : "the `barrels` option is for CommonJS, and for ES modules on Node in host mode";
  const chosen = found.map((reexport) => {
    const { node, specifier } = reexport;
    const isNamed = !!barrels?.(specifier, ...ownNames);
    const target = rewrite && exploreImport(sourceFile, specifier);
    const reason = isNamed && (objectionTo(specifier) ?? riskUnder(sourceFile, target));
    if (isNamed)
      explain(sourceFile, node, specifier, reason ? `stays an ordinary re-export: ${reason}` : "is a lazy re-export");
    else warnIfDeferNames(sourceFile, reexport, defer);
    return { ...reexport, target, isLazy: isNamed && !reason };
  });
  return chosen.some(({ isLazy }) => isLazy) ? writeAsExportFrom(sourceFile, chosen) : [];
}
