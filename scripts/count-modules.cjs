// node --require ./count-modules.cjs: prints how many files the program has loaded.
const loaded = new Set();
require("node:module").registerHooks({
  load(url, context, next) {
    if (url.startsWith("file:")) loaded.add(url);
    return next(url, context);
  },
});
process.on("exit", () => console.error(`modules: ${loaded.size}`));
