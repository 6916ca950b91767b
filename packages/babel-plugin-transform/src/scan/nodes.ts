import { isTypeScript, type Phase } from "../specifiers.js";
import { GREATEST_USE, type ImportUse } from "../syntax/import-uses.js";
import type { ModuleSummary } from "../syntax/summary.js";

export interface FoundFile {
  path: string;
  /** What a bundler calls the module, if that is more than its path. */
  resource?: string;
  /** It is not expected to change, so it is read without a look at the disk beforehand. */
  assumeUnchanged?: boolean;
}

/** A module that a bundler leaves out. */
interface External {
  path?: undefined;
  /** It is imported at the top of the bundle, and cannot be loaded on demand. */
  loadsFirst: boolean;
  /** What the bundle calls it, which an alias may have changed. */
  specifier?: string;
}

export type Resolution = FoundFile | External | undefined;

export const loadsFirst = (resolved: Resolution): boolean => resolved?.path === undefined && !!resolved?.loadsFirst;

export interface Edge {
  target: GraphNode;
  specifier: string;
  phase: Phase;
  resource: string;
}

/** What holds of a cycle of modules, or a single one, and of everything below it. */
export interface Component {
  members: GraphNode[];
  /** Greater than that of each component below it. */
  order: number;
  /** The paths that its members import. */
  imported?: Set<string>;
  reachesAsync?: boolean;
  /** A source import of Wasm. */
  reachesWasm?: boolean;
  /** An ordinary import of a native addon. */
  reachesAddon?: boolean;
  /** A relative import names no file. */
  reachesMissing?: boolean;
  /** A file with an import of any kind that was not found. */
  unresolvedIn?: GraphNode;
  /** A file that was too large to read, or true if there were too many. */
  overLimit?: string | true;
}

export interface GraphNode {
  path: string;
  assumeUnchanged?: boolean;
  /** Whatever strips its types leaves every import in place. */
  keepsUnusedImports?: () => boolean;
  /** It takes each re-export's value as it loads, as Babel's loose CommonJS does. */
  copiesReexports?: boolean;
  isOverLimit?: boolean;
  /** The bundler's own answer, which overrides the summary. */
  isAsync?: boolean;
  summary?: ModuleSummary;
  edges: Edge[];
  /** The specifiers of the externals that load first. */
  externals: string[];
  missing: string[];
  /** The first specifier that was not found, though a host's alias or hook may yet find it. */
  unresolved?: string;
  /** Set once all below it has been explored. */
  component?: Component;
}

/** An ordinary import of Wasm is async in a bundle, and on Node 22. */
export function isAsync(node: GraphNode): boolean {
  return node.isAsync ?? (node.summary?.awaitsAt !== undefined || node.path.endsWith(".wasm"));
}

export const isAddon = ({ path }: GraphNode): boolean => path.endsWith(".node");

/** Node 22 cannot link an addon synchronously either. To a bundler, that is a module like any other. */
export const reachesAsyncOnNode = ({ component }: GraphNode): boolean =>
  !!(component?.reachesAsync || component?.reachesAddon);

export const newNode = (path: string): GraphNode => ({ path, edges: [], externals: [], missing: [] });

export const useOf = ({ summary }: GraphNode, specifier: string): ImportUse =>
  summary?.useOf(specifier) ?? GREATEST_USE;

/** Whether TypeScript may drop the import, because no code uses what it binds. */
export const mayBeDropped = (node: GraphNode, specifier: string): boolean =>
  isTypeScript(node.path) && useOf(node, specifier).need === "types";

export const isSurelyDropped = (node: GraphNode, specifier: string): boolean =>
  mayBeDropped(node, specifier) && !useOf(node, specifier).hasInlineType && node.keepsUnusedImports?.() === false;
