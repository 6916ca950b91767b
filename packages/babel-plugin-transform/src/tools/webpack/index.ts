import { generateModule } from "../bundlers/generate.js";
import { DEFER_ENTRY, IMPORT_CALL_ENTRY } from "../../babel/outputs/webpack/own-packages.js";
import { webpackBundler } from "./bundler.js";
import type { Loader } from "./loader.js";
import { cyclesModule, triggerModule, waitModule } from "./planner.js";
import { decode, waitIdIn } from "../../babel/outputs/webpack/request.js";
import { warnIfUnsupported } from "./versions.js";
import { INSTALLED } from "../../options.js";
import { quote } from "../../specifiers.js";

async function generate(loader: Loader): Promise<string> {
  const query = loader.query as string;
  if (!query && !loader.resourceQuery) return await triggerModule(loader);
  warnIfUnsupported(loader);
  if (waitIdIn(query, loader.resourceQuery) !== undefined) return await waitModule(loader);
  const { runtime, interop, ...generated } = decode(query);
  if (generated.make === "cycles") return await cyclesModule(loader);
  if (generated.make === "runtime") return `export * from ${quote(`${INSTALLED.runtime}/${generated.entry}`)};`;
  return await generateModule(webpackBundler(loader, { runtime, interop }), generated, {
    phase: IMPORT_CALL_ENTRY,
    deferring: DEFER_ENTRY,
  });
}

/** Generates the modules that host mode's output asks for. It is not for use in a webpack configuration. */
export function pitch(this: unknown): Promise<string> {
  return generate(this as Loader).catch((error: Error) => {
    // The message says it all, and the bundler would print the loader's stack under it.
    throw Object.assign(error, { hideStack: true });
  });
}
