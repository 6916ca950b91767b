// What the cache rests on: the files that the scan read, and each path that Node looked at to resolve an import.
import { isRelative, packageNameOf, withoutQuery } from "../../specifiers.js";
import { unlessThrows } from "../../unless-throws.js";
import { fs, hashOf, modules, paths } from "./builtins.js";

/** A file's time of change and size, a link's target, or one of the two below. No edit can keep that time. */
export type State = string;

const [ABSENT, FOLDER] = ["", "/"];

export function stateOf(path: string): State {
  const stats = unlessThrows(() => fs.lstatSync(path, { throwIfNoEntry: false }));
  if (!stats || stats.isDirectory()) return stats ? FOLDER : ABSENT;
  return stats.isSymbolicLink()
    ? `>${unlessThrows(() => fs.realpathSync.native(path)) ?? ""}`
    : `${stats.ctimeMs} ${stats.size}`;
}

export const isFile = (state: State): boolean => /^\d/.test(state);

/** Stays the same through a reinstall. Of a package.json, it covers only what Node resolves by. */
export function contentOf(path: string): string | undefined {
  return unlessThrows(() => {
    if (paths.basename(path) !== "package.json") return hashOf(fs.readFileSync(path));
    const { name, type, main, exports, imports } = JSON.parse(fs.readFileSync(path, "utf8")) as Record<string, unknown>;
    return hashOf(JSON.stringify([name, type, main, exports, imports]));
  });
}

/** The paths that decide what one that is in that state means. */
export function pathsBehind(path: string, state: State): string[] {
  const own = state === FOLDER ? paths.join(path, "package.json") : state.startsWith(">") && state.slice(1);
  return own ? [paths.dirname(path), own] : [paths.dirname(path)];
}

/** Where Node looks for a specifier, as far as the first that is there. */
export function placesOf(specifier: string, folder: string, stateAt: (path: string) => State): string[] {
  if (isRelative(specifier) || paths.isAbsolute(specifier))
    return [folder, paths.resolve(folder, withoutQuery(specifier))];
  const places = [folder];
  for (
    let parent = folder, child;
    parent !== child && !modules.isBuiltin(specifier);
    child = parent, parent = paths.dirname(parent)
  ) {
    const installed = paths.join(parent, "node_modules");
    const place = stateAt(installed) === ABSENT ? installed : paths.join(installed, packageNameOf(specifier));
    places.push(place);
    if (stateAt(place) !== ABSENT) break;
  }
  return places;
}
