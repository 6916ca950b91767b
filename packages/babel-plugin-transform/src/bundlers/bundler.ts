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

/** One that cannot say what lies under an import, so that the files are read from the disk. */
export interface ScanningBundler extends Bundler {
  /** The same object for as long as no file changes. */
  readonly build: object;
  /** A Wasm source is fetched, which takes top-level await. */
  readonly streamsWasm: boolean;
  resolve(specifier: string, importer?: string): Promise<Resolution>;
}
