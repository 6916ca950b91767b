import type { Resolution } from "../graph/nodes.js";

/** What the shared code needs of a bundler, on behalf of one importer. */
export interface Bundler {
  readonly importer: string;
  readonly isProduction: boolean;
  resolve(specifier: string): Promise<Resolution>;
  /** Has the bundler ask again when that file changes. */
  watch(path: string): void;
  warn(message: string): void;
  /** For messages. */
  fromRoot(path: string): string;
  label(specifier: string): string;
}
