import { resolve } from "node:path";
import type picomatch from "picomatch";
import type * as tinyglobby from "tinyglobby";
import { realPath, stat } from "../scan/disk.js";
import { normalPath, relativePath, SCRIPT_EXTENSIONS } from "../specifiers.js";
import { getOrCreate } from "../memo.js";

export type IsEntry = (filename: string) => boolean;

/** @param filename The file at hand, which need not be on disk. */
export type EntriesFor = (root: string, filename: string | undefined) => IsEntry;

/* eslint-disable @typescript-eslint/no-require-imports -- Host mode should not pay for loading these. */
const matcherFor = (glob: string) => (require("picomatch") as typeof picomatch)(glob, { dot: true });
const findFiles = (glob: string, cwd: string) =>
  (require("tinyglobby") as typeof tinyglobby).globSync(glob, { cwd, dot: true, expandDirectories: false });
/* eslint-enable @typescript-eslint/no-require-imports */

interface Rule {
  entry: string;
  matches: IsEntry;
  matchesSomeFile(): boolean;
}

function ruleFor(entry: string, root: string): Rule {
  // Tried as a path first, since a real name may have brackets in it.
  const path = normalPath(resolve(root, entry));
  const real = realPath(path);
  // Relative, so that nothing in the root's own name is read as a pattern.
  const glob = relativePath(root, path);
  const matchesGlob = stat(path) ? () => false : matcherFor(glob);
  const roots = [root, realPath(root)];
  return {
    entry,
    matches: (filename) =>
      filename === path || filename === real || roots.some((from) => matchesGlob(relativePath(from, filename))),
    matchesSomeFile: () =>
      !!stat(path)?.isFile() ||
      findFiles(glob, root).some((file) => SCRIPT_EXTENSIONS.some((extension) => file.endsWith(extension))),
  };
}

function readEntries(entries: string[], root: string, filename: string | undefined): IsEntry {
  const included = entries.filter((entry) => !entry.startsWith("!")).map((entry) => ruleFor(entry, root));
  const excluded = entries.filter((entry) => entry.startsWith("!")).map((entry) => ruleFor(entry.slice(1), root));
  const unmatched = included.find((rule) => !(filename && rule.matches(filename)) && !rule.matchesSomeFile());
  if (unmatched || included.length === 0) {
    throw new Error(
      `The entry "${unmatched?.entry ?? entries[0]}" matches no file under ${root}, so nothing would start the program. ` +
        "Give `entries` the paths of source files, absolute or relative to Babel's root.",
    );
  }
  return (file) => included.some(({ matches }) => matches(file)) && !excluded.some(({ matches }) => matches(file));
}

/** Reads the `entries` option once for each root, and rejects any that match nothing. */
export function createEntryMatcher(entries: string[]): EntriesFor {
  const matchers = new Map<string, IsEntry>();
  return (root, filename) => getOrCreate(matchers, root, () => readEntries(entries, root, filename));
}
