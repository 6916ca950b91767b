// What planning is given, and what it gives.
import type * as t from "@babel/types";
import type { GraphNode } from "../scan/nodes.js";
import type { Scan } from "../scan/scan.js";
import type { Phase } from "../specifiers.js";
import type { DeclaredReexport } from "../syntax/reexports.js";
import type { Program, Reference } from "../syntax/references.js";
import type { BuildError } from "../syntax/requests.js";
import type { OptionMatchers } from "./option-patterns.js";

/** A file, whether Babel compiles it or its text is edited. */
export interface FileToPlan {
  program: Program;
  filename: string | undefined;
  /** How messages name a file. */
  relative(path: string): string;
  buildError: BuildError;
}

/** Whatever will load one file: what it resolves, and what it can do. It states facts, and decides nothing. */
export interface Host {
  /** The file that a specifier names. */
  resolve(specifier: string): string | undefined;
  /** The graph under an import. */
  explore(specifier: string): GraphNode | undefined;
  /** The graph from the file itself. */
  exploreFile(): GraphNode | undefined;
  /** The file is under one that registers hooks with Node. */
  isForHooks?: boolean;
  /** Why it can defer nothing at all. */
  whyNoDeferring?: string;
  /** Why it cannot defer that import. */
  whyCannotDefer?(planned: PlannedImport): string | undefined;
  /** Why it cannot make that re-export lazy. */
  whyCannotSkip?(specifier: string): string | undefined;
  /** Imports become `require`. */
  usesRequire?: boolean;
  /** It is Node, and so can defer nothing that has an async module under it. */
  isSynchronous?: boolean;
  /** It looks for a module only at its first use. */
  resolvesLate?: boolean;
  /** Its output needs the scan of each deferred import. */
  needsScans?: boolean;
  /** It may map a specifier to a file of any kind. */
  runsTests?: boolean;
  /** How it can skip a barrel's re-exports. */
  barrels?: "lazy exports" | "imports go past";
  /** Installed packages go through the plugin too. */
  compilesPackages?: boolean;
  /** It reports an assignment to an import itself, and throws in a cycle that the scan cannot see. */
  editsText?: boolean;
  /** Handles are in generated modules, which a file that has not started cannot reach. */
  generatesHandles?: boolean;
  /** It has types of its own, such as "css". */
  hasOtherTypes?: boolean;
  /** It may put a value in place of an undeclared name, as DefinePlugin does, and warns of an `import()` it cannot follow. */
  foldsImportCalls?: boolean;
  /** It fails the build on an `import()` that it cannot follow, even behind a check. */
  refusesComputedCalls?: boolean;
}

export interface Context {
  file: FileToPlan;
  host: Host;
  options: OptionMatchers;
}

export interface ImportedBinding {
  localName: string;
  /** Null for the namespace or the source. */
  name: string | null;
  /** Assignments too. */
  uses: Reference[];
}

/** The barrels between an import and the definition of a name. */
export interface ReexportPath {
  name: string;
  /** In each barrel: the re-export to follow, unless the name is its own, and which `export *` that is, or -1. */
  steps: { barrel: string; specifier: string | undefined; star: number }[];
}

export interface PlannedImport {
  node: t.ImportDeclaration;
  specifier: string;
  /** The attribute, as written. */
  type: string | undefined;
  /** What it is compiled as. */
  phase: Phase;
  /** It was written as an ordinary import, and must behave as one in all but the moment at which its module runs. */
  chosenBy?: "defer" | "barrels";
  /** Why the `defer` option leaves it ordinary, or why a written `import defer` runs at start-up all the same. */
  reason?: string;
  /** For an import of a barrel. */
  whyBarrelLoadsFully?: string;
  /** Empty unless it has a phase, or an option has looked at it. */
  bindings: ImportedBinding[];
  /** The exports that the file uses, if it can reach no others. */
  usedNames?: string[];
  /** A cycle may use a binding before the file's body has run. */
  reachableInCycle?: boolean;
  /** Names whose modules run before this file's body. */
  eagerNames?: string[];
  reexportPaths?: ReexportPath[];
  scan?: Scan;
}

export interface PlannedReexport extends DeclaredReexport {
  /** By the `barrels` option. */
  isNamed: boolean;
  /** Why it stays ordinary. Without one, it is lazy. */
  reason: string | undefined;
  /** For lazy exports: what an `export *` seems to bring. */
  starNames: string[];
}

export interface Warning {
  node: t.Node;
  message: string;
  /** The file that is the cause. One cause gets one warning. */
  cause?: string;
}

export interface FilePlan {
  /** Each import declaration of values, but for those that only serve a lazy re-export. */
  imports: PlannedImport[];
  reexports: PlannedReexport[];
  /** The declarations with `type: "any"` and no phase, each with the type that takes its place. */
  anyTypes: { node: t.Node & { source: t.StringLiteral }; type: string | undefined }[];
  /** An option applies, and the file is in a cycle whose order matters. */
  isInOrderedCycle?: boolean;
  /** Imports that must run before a cycle, which the file enters at that declaration. */
  hoisted?: { before: t.Node; specifiers: string[] };
  warnings: Warning[];
}

/** The exports that an ordinary import would have insisted on. */
export const requiredNamesOf = ({ bindings }: PlannedImport): string[] => [
  ...new Set(bindings.flatMap(({ name, uses }) => (name !== null && uses.length > 0 ? name : []))),
];
