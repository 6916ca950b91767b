// node --import @phase-imports/babel-plugin-transform/register main.js
// This file does only what must come before Node's compile cache, which then serves the rest.
import { HOOK_FILE } from "../../../../runtime/src/shared/compiler.js";
import { modules } from "./builtins.js";
import { cacheFolder } from "./cache-folder.js";
import { isUnderCoverage } from "./coverage.js";
import type * as hook from "./hook.js";

/** The build makes this file an ES module, and puts `import.meta` in the first one's place. */
declare const OWN_META: hook.OwnMeta;
declare const COMMONJS_EXTENSION: string;

if (!modules.registerHooks)
  throw new Error(
    `The register entry of phase-imports needs Node 22.22.3 or later (24.11.1 in Node 24), and this is ${process.version}. Upgrade Node, or compile with Babel first.`,
  );
const folder = cacheFolder();
// Coverage is less precise for code that comes from V8's cache.
if (folder && !isUnderCoverage()) modules.enableCompileCache?.(`${folder}/v8`);
(modules.createRequire(OWN_META.url)(`./${HOOK_FILE}${COMMONJS_EXTENSION}`) as typeof hook).registerLoader(
  OWN_META,
  folder,
);
