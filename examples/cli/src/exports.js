import { accessSync } from "node:fs";
import defer * as typescript from "typescript";

/** The names that a JavaScript or TypeScript module exports, through `export *` too. */
export function listExports(file) {
  accessSync(file);
  // TypeScript is loaded here, at the first use of its namespace.
  const program = typescript.default.createProgram([file], { allowJs: true, noLib: true, types: [] });
  const checker = program.getTypeChecker();
  const source = program.getSourceFile(file);
  const module = source && checker.getSymbolAtLocation(source);
  if (!module) throw new Error(`${file} is not a module.`);
  return checker.getExportsOfModule(module).map(({ name }) => name);
}
