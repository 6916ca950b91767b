// Stands in for `import.meta.url` in the runtime's CommonJS build. An object, so that it is worked out only when used.
export const moduleURL = { toString: () => process.getBuiltinModule("url").pathToFileURL(__filename).href };
