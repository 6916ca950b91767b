import { closeSync, fstatSync, openSync, readFileSync, readSync, realpathSync, statSync, type Stats } from "node:fs";
import { unlessThrows } from "../unless-throws.js";

// Nothing here throws: whatever the scan cannot read, the host will report if it matters.

export const stat = (path: string): Stats | undefined => unlessThrows(() => statSync(path, { throwIfNoEntry: false }));

export const realPath = (path: string): string => unlessThrows(() => realpathSync.native(path)) ?? path;

const withoutByteOrderMark = (text: string): string => (text.charCodeAt(0) === 0xfeff ? text.slice(1) : text);

function withFile<Result>(path: string, use: (descriptor: number) => Result): Result | undefined {
  const descriptor = unlessThrows(() => openSync(path, "r"));
  if (descriptor === undefined) return undefined;
  const result = unlessThrows(() => use(descriptor));
  closeSync(descriptor);
  return result;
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

const stampIn = ({ mtimeMs, ctimeMs, size }: Stats): string => `${mtimeMs} ${ctimeMs} ${size}`;

/** Differs whenever the file has changed. Empty if there is none. */
export function stampOf(path: string): string {
  const stats = stat(path);
  return stats?.isFile() ? stampIn(stats) : "";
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
    const stamp = stampIn(stats);
    let entry = cache.get(path);
    if (entry?.stamp !== stamp) cache.set(path, (entry = { stamp, value: compute(path, stats.size) }));
    return entry.value;
  };
}
