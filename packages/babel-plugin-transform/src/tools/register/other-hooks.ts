// The entry may answer in Node's place only where no other hook would have been asked.
import { HOOK_FILE } from "../../../../runtime/src/shared/compiler.js";
import { framesOutsideNode, type Loaded } from "../../../../runtime/src/shared/hook-signs.js";
import { withoutQuery } from "../../specifiers.js";
import { MAY_HAVE_PHASE } from "../../syntax/find-imports.js";
import { fs, urls } from "./builtins.js";

/** Whether a call that must fail goes straight to Node's own code. */
export const reachesNode = (fail: () => unknown): boolean => !!framesOutsideNode(fail)[0]?.includes(HOOK_FILE);

let hasWarned = false;

/** A hook that was registered earlier gets the file first, and may refuse its phase imports, as tsx does. */
export function loadThroughEarlierHooks(url: string, next: () => Loaded): Loaded {
  try {
    return next();
  } catch (error) {
    const path = url.startsWith("file:") ? urls.fileURLToPath(withoutQuery(url)) : "";
    const source = /\.m?[jt]s$/.test(path) && fs.existsSync(path) ? fs.readFileSync(path, "utf8") : "";
    if (!MAY_HAVE_PHASE.test(source) || !/\b(deferred|source phase) imports?\b/i.test(String(error))) throw error;
    if (!hasWarned)
      process.emitWarning(
        `Another hook has refused the phase imports in ${path}, so Node reads such files without it. Put the register entry first: --import …/register --import tsx.`,
        "PhaseImportsWarning",
      );
    hasWarned = true;
    return { format: path.endsWith("ts") ? "module-typescript" : "module", source, shortCircuit: true };
  }
}
