// The layers of docs/architecture.md. A file may import from its own layer and from those listed after it.
const TRANSFORM = [
  "(index|compile|webpack-loader|vite|esbuild|register|register-compiler|trace-advice)\\.ts",
  "(register|advice)/",
  "plugin\\.ts",
  "hosts/index\\.ts",
  "bundlers/",
  "text/",
  "hosts/(?!index)",
  "created/",
  "exact/",
  "rewrite/",
  "pipeline/",
  "source-file\\.ts",
  "graph/",
  "analysis/",
  "(ast|tree|options|specifiers|memo)\\.ts",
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

export default {
  forbidden: [
    ...layers("babel-plugin-transform", TRANSFORM),
    ...layers("runtime", RUNTIME),
    { name: "circle", from: { pathNot: MUTUAL_RECURSION }, to: { circular: true } },
    { name: "analysis-reads-the-disk", from: { path: "/analysis/" }, to: { path: "^(node:)?fs" } },
    {
      name: "imports-another-bundler",
      from: { path: "/bundlers/([^/]+)" },
      to: { path: "/bundlers/[^/]+/", pathNot: "/bundlers/$1/" },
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
