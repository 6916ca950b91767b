const NODE_ASYNC =
  "Node cannot evaluate a module synchronously above top-level await, so host mode evaluates the chain early, with a warning.";
const NO_AWAIT = "It needs top-level await, which CommonJS does not have.";
const NAMES_UNKNOWN =
  "A Proxy can be non-extensible only once it has every key, and host mode learns the keys by evaluating.";
const ASYNC_STATE =
  "The host does not tell whether an async module that the importer does not wait for is still running.";
const NOT_REMEMBERED =
  "The host does not remember an error that an ordinary import met, and the runtime never saw that import.";

const IN_SEQUENCE = "The bundler awaits the async modules under a deferred import one after another.";
const BUILD_ERROR = "The bundler reports it as a build error, where the test wants a rejection at run time.";
const STRICT = "The bundle is an ES module, which may not have a `with` statement.";

const DEFER = "import/import-defer";
const TLA = `${DEFER}/evaluation-top-level-await`;
const DYNAMIC = "dynamic-import/import-defer";

/** The end of a test's path, and for each output in which it fails, why. Exact mode has none. */
const KNOWN = {
  "evaluation-triggers/ignore-isExtensible.js": {
    esm: NAMES_UNKNOWN,
    commonjs: NAMES_UNKNOWN,
    webpack: NAMES_UNKNOWN,
    esbuild: NAMES_UNKNOWN,
  },
  "evaluation-triggers/ignore-preventExtensions.js": {
    esm: NAMES_UNKNOWN,
    commonjs: NAMES_UNKNOWN,
    webpack: NAMES_UNKNOWN,
    esbuild: NAMES_UNKNOWN,
  },

  [`${TLA}/async-cycle-dependency-of-deferred-module/main.js`]: {
    vite: IN_SEQUENCE,
    esbuild: IN_SEQUENCE,
    esm: NODE_ASYNC,
    commonjs: NO_AWAIT,
  },
  [`${TLA}/flattening-order/main.js`]: { vite: IN_SEQUENCE, esbuild: IN_SEQUENCE, esm: NODE_ASYNC, commonjs: NO_AWAIT },
  [`${TLA}/import-defer-async-module/main.js`]: { commonjs: NO_AWAIT },
  [`${TLA}/import-defer-transitive-async-module/main.js`]: { esm: NODE_ASYNC, commonjs: NO_AWAIT },
  [`${TLA}/sync-dependency-of-deferred-async-module/main.js`]: { esm: NODE_ASYNC, commonjs: NO_AWAIT },
  [`${DYNAMIC}/import-defer-async-module/main.js`]: { commonjs: NO_AWAIT },
  [`${DYNAMIC}/import-defer-transitive-async-module/main.js`]: { esm: NODE_ASYNC, commonjs: NO_AWAIT },
  [`${DYNAMIC}/sync-dependency-of-deferred-async-module/main.js`]: { esm: NODE_ASYNC, commonjs: NO_AWAIT },
  "promise-prototype-then-not-called.js": {
    esm: NODE_ASYNC,
    commonjs: NO_AWAIT,
    webpack: "webpack's own chunk loading calls Promise.prototype.then.",
    esbuild: "esbuild's own import() calls Promise.prototype.then.",
  },
  [`${DEFER}/deferred-namespace-object/identity.js`]: { commonjs: NO_AWAIT },

  "errors/get-other-while-dep-evaluating-async/main.js": {
    esm: ASYNC_STATE,
    commonjs: NO_AWAIT,
    esbuild: ASYNC_STATE,
  },
  "errors/get-other-while-evaluating-async/main.js": { esbuild: ASYNC_STATE, commonjs: NO_AWAIT },
  "errors/get-self-while-evaluating-async/main.js": { commonjs: NO_AWAIT },
  "module-throws/defer-import-after-evaluation.js": { commonjs: NOT_REMEMBERED, webpack: NOT_REMEMBERED },
  "module-throws/third-party-evaluation-after-defer-import.js": { commonjs: NOT_REMEMBERED, webpack: NOT_REMEMBERED },
  "resolution-error/import-defer-of-missing-module-fails.js": {
    commonjs: "CommonJS cannot load a module without running it, so what it requires is missed only at first use.",
    webpack: BUILD_ERROR,
    vite: BUILD_ERROR,
    esbuild: BUILD_ERROR,
  },
  "syntax-error/import-defer-of-syntax-error-fails.js": {
    commonjs: "CommonJS cannot load a module without running it, so a syntax error shows only at first use.",
    vite: BUILD_ERROR,
    esbuild: BUILD_ERROR,
  },

  "namespace-unambiguous-if-import-source-and-export.js": {
    esm: "A source import becomes a constant, and to Node two files' constants are two bindings.",
  },
  "source-phase-import/import-source.js": {
    esm: "A source is resolved when its importer starts to run, so a link error elsewhere in the graph comes first.",
  },
};

for (const form of ["with", "with-expression"])
  for (const phase of ["defer", "source"])
    for (const kind of ["empty-str-is-valid-assign-expr", "script-code-valid"])
      KNOWN[`nested-${form}-import-${phase}-${kind}.js`] = { vite: STRICT, esbuild: STRICT };

export function knownFailure(path, output) {
  return Object.entries(KNOWN).find(([ending]) => path.endsWith(`/${ending}`))?.[1][output];
}
