function hasFlag(module: object, name: string): boolean {
  return Object.getOwnPropertySymbols(module).some((key) => key.description === name && !!Reflect.get(module, key));
}

/**
 * Node also caches a CommonJS module, as not loaded, when an `import` has only linked it.
 * The flags that tell the two apart are internal; test/assumptions watches them.
 */
export function isExecuting(cached: { loaded: boolean } | undefined): boolean {
  return cached?.loaded === false && (hasFlag(cached, "kIsExecuting") || !hasFlag(cached, "kIsCachedByESMLoader"));
}
