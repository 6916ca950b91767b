import { generateModule } from "./bundlers/generate.js";
import { quote } from "./bundlers/quote.js";
import { WebpackAdapter } from "./bundlers/webpack/adapter.js";
import type { Loader } from "./bundlers/webpack/loader.js";
import { triggerModule, waitModule } from "./bundlers/webpack/planner.js";
import { decode } from "./bundlers/webpack/request.js";
import { INSTALLED } from "./options.js";

async function generate(loader: Loader): Promise<string> {
  if (!loader.query) return await (loader.resourceQuery ? waitModule : triggerModule)(loader);
  const { runtime, interop, ...generated } = decode(loader.query as string);
  if (generated.make === "runtime") return `export * from ${quote(`${INSTALLED.runtime}/${generated.entry}`)};`;
  return await generateModule(new WebpackAdapter(loader, { runtime, interop }), generated);
}

/** Generates the modules that host mode's output asks for. It is not for use in a webpack configuration. */
export function pitch(this: unknown): Promise<string> {
  return generate(this as Loader).catch((error: Error) => {
    // The message says it all, and the bundler would print the loader's stack under it.
    throw Object.assign(error, { hideStack: true });
  });
}
