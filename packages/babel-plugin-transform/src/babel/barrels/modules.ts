// ES modules on Node: a barrel stays whole for whoever imports it natively, and compiled importers go past it.
import type { NodePath } from "@babel/core";
import { ownCodeOf } from "../../syntax/reexports.js";
import { hasDirectEval, memberUse } from "../../syntax/references.js";
import { attributesOf, byOptionOf, isRequest, phaseOf } from "../../syntax/requests.js";
import { barrelAt, type Barrel } from "../../scan/barrels.js";
import { importsBack } from "../../scan/chains.js";
import { exploreFile } from "../../scan/explore.js";
import { riskUnder, exploreImport, type BarrelRewrite, type ChosenReexport } from "../../plan/barrels-option.js";
import {
  explain,
  isOrdinary,
  readOrdinaryImports,
  reasonsInFile,
  type Deferrer,
  type OrdinaryImport,
} from "../../plan/defer-option.js";
import type { SourceFile } from "../source-file.js";
import { separateOwnCode } from "./own-code.js";
import { whyWhole } from "../../plan/reexport-paths.js";
import t = require("@babel/types");

function barrelNamed(sourceFile: SourceFile, specifier: string): Barrel | undefined {
  const target = exploreImport(sourceFile, specifier);
  return target && barrelAt(target);
}

function whyBindingsNeedWhole({ path, bindings }: OrdinaryImport): string | undefined {
  if (attributesOf(path.node).length > 0) return "it has attributes";
  for (const { localName, name, uses } of bindings) {
    if (uses.some((use) => t.isExportSpecifier(use.path.parent))) return `${localName} is exported`;
    if (name === null && !uses.every(memberUse)) return `the namespace ${localName} is used as a whole`;
  }
  return undefined;
}

function passBarrels(sourceFile: SourceFile, imports: NodePath<t.ImportDeclaration>[], deferrer: Deferrer): void {
  const paths = imports.filter(
    (path) => isOrdinary(path) && path.node.specifiers.length > 0 && barrelNamed(sourceFile, path.node.source.value),
  );
  if (paths.length === 0) return;
  const inFile = reasonsInFile(sourceFile);
  const hasEval = hasDirectEval(sourceFile.program);
  const last = sourceFile.program.node.body.findLast((node) => isRequest(node) && phaseOf(node) === "evaluation");

  for (const candidate of readOrdinaryImports(sourceFile, paths)) {
    const { path, specifier, bindings } = candidate;
    const barrel = barrelNamed(sourceFile, specifier) as Barrel;
    const isUnder = importsBack(barrel.node, sourceFile.filename as string, false);
    // The modules that it takes names from will run after the file's other imports, so that order must not matter.
    const byOrder =
      isUnder && !hasEval
        ? undefined
        : (inFile.get(path.node) ?? (path.node === last ? undefined : riskUnder(sourceFile, barrel.node)));
    const reason =
      whyWhole(sourceFile, barrel) ?? whyBindingsNeedWhole(candidate) ?? byOrder ?? deferrer.objection(candidate);
    explain(sourceFile, path.node, specifier, reason ? `loads the whole barrel: ${reason}` : "goes past the barrel");
    if (reason) continue;
    deferrer.convert(candidate);
    // A module that the barrel itself re-exports must not run its siblings at once, since they may need it first.
    Object.assign(byOptionOf(path.node) ?? {}, { takes: isUnder ? [] : bindings.flatMap(({ name }) => name ?? []) });
  }
}

/** Adds a bare import for each re-export that is not lazy, since an importer that goes past the barrel runs those. */
function keepEager(sourceFile: SourceFile, reexports: ChosenReexport[]): void {
  const kept = new Set<t.Node>(reexports.filter(({ isLazy }) => !isLazy).map(({ node }) => node));
  if (kept.size === 0) return;
  sourceFile.isChanged = true;
  const { body } = sourceFile.program.node;
  for (const node of body.splice(0)) {
    if (kept.has(node) && isRequest(node))
      body.push(Object.assign(t.importDeclaration([], t.cloneNode(node.source)), { attributes: attributesOf(node) }));
    body.push(node);
  }
}

export function moduleBarrels(sourceFile: SourceFile): BarrelRewrite {
  return {
    objection() {
      const own = sourceFile.filename && exploreFile(sourceFile.filename);
      const barrel = own && barrelAt(own);
      return barrel ? whyWhole(sourceFile, barrel) : "importers cannot see that this file is a barrel";
    },
    rewrite(reexports, imports, deferrer) {
      sourceFile.isBarrelWithOwnCode = reexports.length > 0 && ownCodeOf(sourceFile.program.node).length > 0;
      passBarrels(sourceFile, imports, deferrer);
      keepEager(sourceFile, reexports);
    },
    finish() {
      if (sourceFile.isBarrelWithOwnCode) separateOwnCode(sourceFile);
    },
  };
}
