// Compiled files on the disk. An entry holds for one text, and for what the compiler saw in the files under it.
// Whatever cannot be read, or is not whole, counts as missing.
import { isInNodeModules } from "../../specifiers.js";
import { fs, hashOf, paths } from "./builtins.js";
import { unlessThrows } from "../../unless-throws.js";

export interface Compiled {
  /** Undefined if the file needs no change. */
  code: string | undefined;
  /** The other files that the compiler has read since it last said. */
  scanned: string[];
}

export function stampOf(path: string): string {
  const stats = unlessThrows(() => fs.statSync(path, { throwIfNoEntry: false }));
  return stats ? `${stats.mtimeMs} ${stats.ctimeMs} ${stats.size}` : "";
}

/** Undefined if there is none that can be trusted, since what is in it gets run. */
export function cacheFolder(): string | undefined {
  const { PHASE_IMPORTS_CACHE, XDG_CACHE_HOME, LOCALAPPDATA, HOME } = process.env;
  if (PHASE_IMPORTS_CACHE) return paths.resolve(PHASE_IMPORTS_CACHE);
  const parent = XDG_CACHE_HOME || LOCALAPPDATA || (HOME && paths.join(HOME, ".cache"));
  return unlessThrows(() => {
    if (!parent) return undefined;
    const folder = paths.resolve(parent, "phase-imports");
    fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
    const { uid, mode } = fs.statSync(folder);
    return !process.getuid || (uid === process.getuid() && (mode & 0o022) === 0) ? folder : undefined;
  });
}

/** Other processes see the old file or the new, and never a part of one. */
function replaceFile(path: string, text: string): void {
  const temporary = `${path}.${Math.random().toString(36).slice(2)}`;
  unlessThrows(() => {
    fs.mkdirSync(paths.dirname(path), { recursive: true, mode: 0o700 });
    fs.writeFileSync(temporary, text, { mode: 0o600 });
    fs.renameSync(temporary, path);
  });
}

type Scanned = [path: string, stamp: string, digest: string];

/**
 * The files that entries rest on, a line for each, after a line with the log's id. Processes only add to it. When a
 * file has changed in a way that matters, the log starts again with another id, which the old entries do not have.
 */
class ScanLog {
  id = "";
  length = 0;
  readonly #known = new Set<string>();

  constructor(
    private readonly file: string,
    private readonly digestOf: (path: string) => string,
  ) {
    if (unlessThrows(() => this.#open())) return;
    this.#known.clear();
    this.id = Math.random().toString(36).slice(2);
    this.length = this.id.length + 1;
    replaceFile(file, `${this.id}\n`);
  }

  #open(): boolean {
    const text = fs.readFileSync(this.file, "utf8");
    const [id = "", ...lines] = text.split("\n");
    if (lines.pop() !== "") return false;
    Object.assign(this, { id, length: text.length });
    const latest = new Map(lines.map((line) => JSON.parse(line) as Scanned).map((each) => [each[0], each]));
    const edited = [...latest.values()].filter(([path, stamp]) => stampOf(path) !== stamp);
    if (edited.some(([path, , digest]) => this.digestOf(path) !== digest)) return false;
    for (const path of latest.keys()) this.#known.add(path);
    for (const [path] of edited) this.#known.delete(path);
    this.add(edited.map(([path]) => path));
    return true;
  }

  add(files: string[]): void {
    const fresh = files.filter((path) => !this.#known.has(path) && this.#known.add(path));
    const text = fresh.map((path) => `${JSON.stringify([path, stampOf(path), this.digestOf(path)])}\n`).join("");
    this.length += text.length;
    if (text) unlessThrows(() => fs.appendFileSync(this.file, text));
  }
}

export class Cache {
  readonly #folder: string;
  /** An edit in the project leaves the entries of its packages alone. */
  readonly #installed: ScanLog;
  readonly #project: ScanLog;

  /** @param identity All that output depends on, but for the files. */
  constructor(parent: string, identity: string, digestOf: (path: string) => string) {
    this.#folder = paths.join(parent, hashOf(identity));
    this.#installed = new ScanLog(paths.join(this.#folder, "installed.log"), digestOf);
    this.#project = new ScanLog(paths.join(this.#folder, "project.log"), digestOf);
  }

  #logsFor(path: string): ScanLog[] {
    return isInNodeModules(path) ? [this.#installed] : [this.#installed, this.#project];
  }

  #checksum(path: string, text: string, rest: string): string {
    return hashOf([path, ...this.#logsFor(path).map(({ id }) => id), text.length, text, rest].join("\n"));
  }

  /** An entry's line 1 is its checksum, and line 2 the logs' lengths. Then comes the code. */
  read(path: string, text: string): Pick<Compiled, "code"> | undefined {
    const entry = unlessThrows(() => fs.readFileSync(`${this.#folder}/${hashOf(path)}`, "utf8")) ?? "";
    const first = entry.indexOf("\n");
    if (entry.slice(0, first) !== this.#checksum(path, text, entry.slice(first + 1))) return undefined;
    const second = entry.indexOf("\n", first + 1);
    const lengths = entry.slice(first + 1, second).split(" ");
    if (this.#logsFor(path).some(({ length }, index) => length < Number(lengths[index]))) return undefined;
    return { code: entry.slice(second + 1) || undefined };
  }

  write(path: string, text: string, { code = "", scanned }: Compiled): void {
    this.#installed.add(scanned.filter(isInNodeModules));
    this.#project.add(scanned.filter((each) => !isInNodeModules(each)));
    const lengths = this.#logsFor(path).map(({ length }) => length);
    const rest = `${lengths.join(" ")}\n${code}`;
    replaceFile(`${this.#folder}/${hashOf(path)}`, `${this.#checksum(path, text, rest)}\n${rest}`);
  }
}
