// node metro-build.cjs <tools> <repository> <options as JSON>, in the project's folder. Writes bundle.js.
const { createRequire } = require("node:module");
const { join } = require("node:path");

const [tools, repository, json] = process.argv.slice(2);
const { transform, ...options } = JSON.parse(json);
const requireTool = createRequire(join(tools, "index.js"));
const Metro = requireTool("metro");

const config = {
  projectRoot: process.cwd(),
  watchFolders: [join(tools, "@babel/runtime"), join(tools, "metro-runtime"), join(repository, "packages/runtime")],
  maxWorkers: 1,
  cacheStores: [],
  reporter: { update() {} },
  resolver: {
    useWatchman: false,
    nodeModulesPaths: [tools],
    extraNodeModules: { "@phase-imports/runtime": join(repository, "packages/runtime") },
  },
  transformer: {
    babelTransformerPath: requireTool.resolve("@react-native/metro-babel-transformer"),
    getTransformOptions: async () => ({ transform }),
  },
};

Metro.loadConfig({}, config)
  .then((loaded) => Metro.runBuild(loaded, { entry: "main.js", out: "bundle.js", platform: "ios", ...options }))
  .catch((error) => {
    console.error(error.message);
    process.exit(1);
  });
