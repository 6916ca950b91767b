// An `import` of these would load all that they export lazily, at a cost to start-up.
const {
  appendFileSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
  utimesSync,
  writeSync,
} = process.getBuiltinModule("fs");
/** As they are before the program runs. What a test's mock answers must not get into the cache. */
export const fs = {
  appendFileSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
  utimesSync,
  writeSync,
};
export const modules = process.getBuiltinModule("module") as typeof import("node:module") & {
  registerHooks?(hooks: object): void;
  enableCompileCache?(folder: string): void;
};
export const paths = process.getBuiltinModule("path");
export const urls = process.getBuiltinModule("url");

const { crc32 } = process.getBuiltinModule("zlib") as unknown as { crc32(data: string | Uint8Array): number };

/** Against damage and edits, not attacks. `node:crypto` takes longer to load than this takes for a whole program. */
export const hashOf = (data: string | Uint8Array): string => crc32(data).toString(36) + data.length.toString(36);
