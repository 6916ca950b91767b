import { closeSync, fstatSync, openSync, readFileSync, readSync, realpathSync, statSync, type Stats } from "node:fs";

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

function withoutByteOrderMark(text: string): string {
  return text.charCodeAt(0) === 0xfeff ? text.slice(1) : text;
}

function withFile<Result>(path: string, use: (descriptor: number) => Result): Result | undefined {
  let descriptor: number | undefined;
  try {
    return use((descriptor = openSync(path, "r")));
  } catch {
    return undefined;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

export function readText(path: string): string | undefined {
  return withFile(path, (descriptor) => withoutByteOrderMark(readFileSync(descriptor, "utf8")));
}

export function readBase64(path: string): string | undefined {
  return withFile(path, (descriptor) => readFileSync(descriptor, "base64"));
}

const scratch = Buffer.allocUnsafeSlow(256 * 1024);

/** Reads a file of ordinary size without asking for its size first. Undefined for a larger one. */
export function readIfSmall(path: string): string | undefined {
  return withFile(path, (descriptor) => {
    const length = readSync(descriptor, scratch, 0, scratch.length, 0);
    return length < scratch.length ? withoutByteOrderMark(scratch.toString("utf8", 0, length)) : undefined;
  });
}

/** That many bytes from the start of a file and from its end, on separate lines. */
export function readEnds(path: string, bytes: number): string | undefined {
  return withFile(path, (descriptor) => {
    const read = (position: number): string =>
      scratch.toString("utf8", 0, readSync(descriptor, scratch, 0, bytes, position));
    return `${read(0)}\n${read(Math.max(0, fstatSync(descriptor).size - bytes))}`;
  });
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
