import { LoaderRun, type Loader } from "./bundlers/webpack/loader-run.js";
import { choicesModule, matchModule } from "./bundlers/webpack/choices-module.js";
import { facadeModule } from "./bundlers/webpack/facade-module.js";
import { handlesModule, runModule, singleModule } from "./bundlers/webpack/deferred-modules.js";
import { decode } from "./bundlers/webpack/request.js";
import { sourceModule, wasmModule } from "./bundlers/webpack/source-modules.js";

async function generate(loader: Loader): Promise<string> {
  const { runtime, interop, ...generated } = decode(loader.query as string);
  const bundler = new LoaderRun(loader, { runtime, interop });
  switch (generated.make) {
    case "run":
      return runModule(bundler, generated.targets, generated.apart);
    case "handles":
      return handlesModule(bundler, generated.targets);
    case "ready":
    case "handle":
      return singleModule(bundler, generated);
    case "facade":
      return facadeModule(bundler, generated);
    case "match":
      return matchModule(bundler, generated);
    case "source":
      return sourceModule(bundler, generated.specifier, generated.type);
    case "wasm":
      return wasmModule(bundler);
    case "choices":
      return choicesModule(bundler, generated);
    default:
      throw new Error(
        "This code was compiled by a newer plugin than the one installed. Upgrade @phase-imports/babel-plugin-transform.",
      );
  }
}

/** Generates the modules that host mode's output asks for. It is not for use in a webpack configuration. */
export function pitch(this: unknown): Promise<string> {
  return generate(this as Loader).catch((error: Error) => {
    // The message says it all, and the bundler would print the loader's stack under it.
    throw Object.assign(error, { hideStack: true });
  });
}
