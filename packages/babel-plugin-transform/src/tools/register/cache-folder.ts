// Each program has a folder in the cache. The tests and scripts of one package count as one program.
import { unlessThrows } from "../../unless-throws.js";
import { fs, hashOf, paths } from "./builtins.js";

const PREFIX = "program-";
const MAX_BYTES = 256 * 2 ** 20;

/** Undefined if there is none that can be trusted, since what is in it gets run. */
function parentFolder(): string | undefined {
  const { PHASE_IMPORTS_CACHE, XDG_CACHE_HOME, LOCALAPPDATA, HOME } = process.env;
  if (PHASE_IMPORTS_CACHE) return paths.resolve(PHASE_IMPORTS_CACHE);
  const parent = XDG_CACHE_HOME || LOCALAPPDATA || (HOME && paths.join(HOME, ".cache"));
  if (!parent) return undefined;
  const folder = paths.resolve(parent, "phase-imports");
  fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
  const { uid, mode } = fs.statSync(folder);
  return !process.getuid || (uid === process.getuid() && (mode & 0o022) === 0) ? folder : undefined;
}

function rootOfProgram(): string {
  const main = unlessThrows(() => fs.realpathSync.native(process.argv[1] ?? "")) ?? paths.resolve("main.js");
  for (let child = main, folder; (folder = paths.dirname(child)) !== child; child = folder)
    if (fs.existsSync(`${folder}/package.json`)) return folder;
  return "";
}

export function cacheFolder(): string | undefined {
  return unlessThrows(() => {
    const parent = parentFolder();
    const folder = parent && paths.join(parent, PREFIX + hashOf(rootOfProgram()));
    if (folder && !fs.mkdirSync(folder, { recursive: true, mode: 0o700 }))
      fs.utimesSync(folder, new Date(), new Date());
    return folder;
  });
}

/** Keeps the whole cache within its bound, by removing the programs that have gone longest without a run. */
export function evictBeside(own: string): void {
  const parent = paths.dirname(own);
  const folders = fs.readdirSync(parent).flatMap((name) => (name.startsWith(PREFIX) ? paths.join(parent, name) : []));
  const usedAt = new Map(folders.map((folder) => [folder, folder === own ? Infinity : fs.statSync(folder).mtimeMs]));
  let total = 0;
  for (const folder of folders.sort((left, right) => Number(usedAt.get(right)) - Number(usedAt.get(left)))) {
    for (const name of total > MAX_BYTES ? [] : fs.readdirSync(folder, { recursive: true, encoding: "utf8" }))
      total += fs.statSync(paths.join(folder, name), { throwIfNoEntry: false })?.size ?? 0;
    if (total > MAX_BYTES) fs.rmSync(folder, { recursive: true, force: true });
  }
}
