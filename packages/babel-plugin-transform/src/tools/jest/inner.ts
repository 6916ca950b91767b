// The transformer that the user's configuration named.
import { createRequire } from "node:module";
import { join } from "node:path";
import { mayNeedRewriting } from "../../plan/screen.js";
import { readText } from "../../scan/disk.js";
import { isInNodeModules } from "../../specifiers.js";
import { findImports, MAY_HAVE_PHASE, skipTrivia } from "../../syntax/find-imports.js";
import { partOfJest, type ProjectConfig, type TransformOptions, type Wrapped } from "./config.js";

export interface Transformed {
  code: string;
  map?: unknown;
}

type Method<Result> = (source: string, path: string, options: TransformOptions) => Result;

export interface Transformer {
  canInstrument?: boolean;
  getCacheKey?: Method<string>;
  getCacheKeyAsync?: Method<Promise<string>>;
  process?: Method<Transformed>;
  processAsync?: Method<Promise<Transformed>>;
}

function load(name: string, innerConfig: object, config: ProjectConfig): Transformer {
  const require = createRequire(join(config.rootDir, "index.js"));
  // Jest has set this for its source maps by now, and Next.js's transformer sets its own.
  const { prepareStackTrace } = Error;
  const loaded = require(
    name === "babel-jest" ? partOfJest(name, config) : name.replace("<rootDir>", config.rootDir),
  ) as { default?: object };
  Error.prepareStackTrace = prepareStackTrace;
  const { createTransformer } = (loaded.default ?? loaded) as { createTransformer?(config: object): Transformer };
  const transformer: Transformer =
    createTransformer?.call(loaded.default ?? loaded, innerConfig) ?? loaded.default ?? (loaded as object);
  if (transformer.process ?? transformer.processAsync) return transformer;
  throw new Error(
    `withPhaseImports cannot wrap the transformer ${name}, which it must be able to create synchronously. Add it to the result instead.`,
  );
}

/** Other compilers drop the phase, or refuse it. Each column stays where it is. */
function withoutDefer(source: string, path: string): string {
  return (MAY_HAVE_PHASE.test(source) ? findImports(source, path) : [])
    .filter(({ phase, isCall }) => phase === "defer" && !isCall)
    .map(({ start }) => skipTrivia(source, start + "import".length))
    .reduce((text, word) => `${text.slice(0, word)}     ${text.slice(word + "defer".length)}`, source);
}

/** ts-jest's type checker takes each file from here, and not from the text that it is given. */
const cacheFS = Object.assign(new Map<string, string>(), {
  get(path: string): string | undefined {
    const text = readText(path);
    return text && withoutDefer(text, path);
  },
});

export interface InnerCall {
  transformer: Transformer;
  args: Parameters<Method<unknown>>;
  /** Babel's plugin compiles the file's phase syntax. */
  hasPlugin: boolean;
}

/** The build defines it. */
declare const BABEL_PLUGIN_FILE: string;

export function createInner(name: string, { innerConfig: written = {}, options }: Wrapped): Method<InnerCall> {
  const isBabel = /babel-jest/.test(name);
  const caller = { ...(written as { caller?: object }).caller, appliesPhaseOptions: true };
  const innerConfig = isBabel && (options.defer || options.barrels) ? { ...written, caller } : written;
  let plain: Transformer | undefined;
  let withPlugin: Transformer | undefined;
  const { plugins = [] } = innerConfig as { plugins?: unknown[] };
  // Under a name of its own, it does not take the place of one in Babel's configuration.
  const pluginConfig = {
    ...innerConfig,
    plugins: [...plugins, [join(__dirname, BABEL_PLUGIN_FILE), {}, "phase-imports/jest"]],
  };
  return (source, path, given) => {
    const hasPlugin = isBabel && mayNeedRewriting(source, !isInNodeModules(path));
    const transformer = hasPlugin
      ? (withPlugin ??= load(name, pluginConfig, given.config))
      : (plain ??= load(name, innerConfig, given.config));
    return {
      transformer,
      hasPlugin,
      args: [
        hasPlugin ? source : withoutDefer(source, path),
        path,
        { ...given, cacheFS, transformerConfig: innerConfig },
      ],
    };
  };
}
