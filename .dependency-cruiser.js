// The layers of docs/contributing/architecture.md. A file may import from its own layer and from those listed after it.
const TRANSFORM = [
  "tools/",
  "(index|plugin)\\.ts",
  "exact/",
  "text/",
  "babel/",
  "plan/",
  "scan/",
  "syntax/",
  "(babel-parts|options|specifiers|memo|unless-throws)\\.ts",
];

const RUNTIME = [
  "(v\\d+/|index\\.ts|too-new\\.ts|trace\\.ts)",
  "trace/",
  "barrels/",
  "exact/",
  "linker/",
  "(hosts|platform)/",
  "source/",
  "import-call/",
  "defer/",
  "iterator-includes/",
  "shared/",
];

function layers(name, list) {
  const within = (parts) => `^packages/${name}/src/(${parts.join("|")})`;
  return [
    ...list.slice(1).map((layer, index) => ({
      name: "imports-a-higher-layer",
      from: { path: within([layer]) },
      to: { path: within(list.slice(0, index + 1)) },
    })),
    { name: "belongs-to-no-layer", from: {}, to: { path: within([""]), pathNot: within(list) } },
  ];
}

/** A namespace resolves its exports, which may be namespaces; an import loads a source, which can be imported. */
const MUTUAL_RECURSION = "^packages/runtime/src/linker/(namespace|resolve-export|import-call|load|load-source)\\.ts";

/** A file has an output and a prelude, and a bundler has a scanner. Each is handed its owner. */
const MUTUAL_TYPES =
  "/babel/(source-file|output|prelude|statements|tracer-hints)|/bundlers/(bundler|scanner|labels)|/vite/lazy-";

export default {
  forbidden: [
    ...layers("babel-plugin-transform", TRANSFORM),
    ...layers("runtime", RUNTIME),
    { name: "circle", from: { pathNot: [MUTUAL_RECURSION, MUTUAL_TYPES] }, to: { circular: true } },
    {
      name: "circle",
      from: { path: MUTUAL_TYPES },
      to: { circular: true, viaOnly: { dependencyTypesNot: ["type-only"] } },
    },
    { name: "syntax-reads-the-disk", from: { path: "/src/syntax/" }, to: { path: "^(node:)?fs" } },
    {
      name: "imports-another-tool",
      from: { path: "/src/tools/([^/]+)" },
      to: { path: "/src/tools/[^/]+/", pathNot: "/src/tools/($1|bundlers)/" },
    },
    {
      name: "goes-past-the-runtime's-interface",
      from: { path: "^packages/babel-plugin-" },
      to: { path: "^packages/runtime/src/", pathNot: "shared/(compiler|hook-signs|preload)\\.ts" },
    },
    {
      name: "runtime-has-a-dependency",
      from: { path: "^packages/runtime/" },
      to: { path: "node_modules|/babel-plugin-" },
    },
    { name: "unresolved", from: {}, to: { couldNotResolve: true, pathNot: "^#platform$" } },
  ].map((rule) => ({ severity: "error", ...rule })),
  options: {
    doNotFollow: "node_modules|/dist/",
    // Types count too.
    tsPreCompilationDeps: true,
    enhancedResolveOptions: { exportsFields: ["exports"], conditionNames: ["import", "require", "node", "default"] },
  },
};
