// The checks that stand before a computed call. ES5, since nothing lowers them. docs/contributing/formats.md describes the hook.

export const CHECK_IMPORT = `function (specifier, options) {
  var realm = typeof globalThis === "object" && globalThis;
  var hook = (specifier && typeof specifier === "object" && "phase-imports" in specifier ? specifier : realm)["phase-imports"];
  return hook && hook.import(specifier, options, realm);
}`;

export const CHECK_WORKER = `function (Worker, script, options) {
  var hook = script && typeof script === "object" && "phase-imports" in script && script["phase-imports"];
  return hook && hook.newWorker(Worker, script, options);
}`;

export const CHECK_ANY = `function (specifier, options) {
  return options && options.with && options.with.type === "any" && %%runtime%%.then(function (phase) {
    return phase.importAny(%%args%%);
  });
}`;

export const OWN_IMPORT = `function (specifier, options) {
  return import(/* webpackIgnore: true */ /* @vite-ignore */ specifier, options);
}`;
