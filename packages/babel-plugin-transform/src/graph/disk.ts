import { readFileSync, realpathSync, statSync, type Stats } from "node:fs";

// Nothing here throws: whatever the scan cannot read, the host will report if it matters.

export function stat(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export function realPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return path;
  }
}

export function readText(path: string): string | undefined {
  try {
    const text = readFileSync(path, "utf8");
    return text.charCodeAt(0) === 0xfeff ? text.slice(1) : text;
  } catch {
    return undefined;
  }
}

/** Computes something from a file, again only when the file has changed. Undefined if it is not a file. */
export function cachedByFile<Value>(
  compute: (path: string, size: number) => Value,
): (path: string) => Value | undefined {
  const cache = new Map<string, { stamp: string; value: Value }>();
  return (path) => {
    const stats = stat(path);
    if (!stats?.isFile()) {
      cache.delete(path);
      return undefined;
    }
    const stamp = `${stats.mtimeMs} ${stats.ctimeMs} ${stats.size}`;
    let entry = cache.get(path);
    if (entry?.stamp !== stamp) cache.set(path, (entry = { stamp, value: compute(path, stats.size) }));
    return entry.value;
  };
}
