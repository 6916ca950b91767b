// The parser, types, traverse, template and generator are those of the user's @babel/core, so that nobody has to
// install two major versions of Babel. The build leads every import of one of them here.

/** Undefined in a bundle, which has to bring the part along. */
export function fromCore(name: string): unknown {
  // Only Node's and Jest's own `require` give a module its file name.
  if (typeof module.filename !== "string") return undefined;
  const Module = process.getBuiltinModule("module");
  let core: string;
  try {
    core = Module.createRequire(module.filename).resolve("@babel/core");
  } catch (cause) {
    throw new Error('phase-imports cannot find its peer dependency "@babel/core". Install it, in version 7 or 8.', {
      cause,
    });
  }
  // Babel 8 is made of ES modules, which Jest's `require` refuses. A Module's own is Node's, also in Jest's sandbox.
  // Yarn's Plug'n'Play goes by its file name.
  return Object.assign(new Module(core), { filename: core }).require(Module.createRequire(core).resolve(name));
}
