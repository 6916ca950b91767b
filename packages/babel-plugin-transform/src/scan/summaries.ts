import { compileFunction } from "node:vm";
import { isInNodeModules } from "../specifiers.js";
import { mentionsCommonJS } from "../syntax/module-format.js";
import { ModuleSummary, OPAQUE, type Source } from "../syntax/summary.js";
import { cachedByFile, readEnds, readIfSmall, readText, stat } from "./disk.js";
import { declaredFormat } from "./packages.js";
import { unlessThrows } from "../unless-throws.js";

export const MAX_FILE_SIZE = 16 * 1024 * 1024;
const BUNDLE_SAMPLE = 32 * 1024;

/** A large file in a package is usually a CommonJS bundle. An ES one would import at its start or export at its end. */
function isCommonJSBundle(path: string): boolean {
  if (!isInNodeModules(path) || !path.endsWith(".js") || declaredFormat(path) === "module") return false;
  const ends = readEnds(path, BUNDLE_SAMPLE) ?? "";
  return mentionsCommonJS(ends) && !/(^|[\n;}])[^\S\n]*(import|export)(\s+[\w$]|\s*[{*"'])/.test(ends);
}

const DISK: Source = {
  read(path) {
    const small = readIfSmall(path);
    if (small !== undefined || isCommonJSBundle(path)) return small ?? OPAQUE;
    return (stat(path)?.size ?? 0) > MAX_FILE_SIZE ? { ...OPAQUE, isTooLarge: true } : (readText(path) ?? OPAQUE);
  },
  /** As Node decides. */
  isCommonJS(path, text) {
    const declared = declaredFormat(path);
    return declared ? declared === "commonjs" : !!unlessThrows(() => compileFunction(text));
  },
};

export const newSummary = (path: string): ModuleSummary => new ModuleSummary(path, DISK);

/** The same object for as long as the file is unchanged. Undefined if there is no such file. */
export const summaryAt = cachedByFile(newSummary);
