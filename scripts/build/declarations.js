import { createRequire } from "node:module";
import { join, posix } from "node:path";

// An `import` would have Node search all 9 MB for the names of exports.
const ts = createRequire(import.meta.url)("typescript");

/**
 * The declarations of a package's entry points, and of the files that they import, as text by file name.
 * `npm run typecheck` does the checking.
 */
export function declarationsOf(directory, entries) {
  const { config } = ts.readConfigFile(join(directory, "tsconfig.json"), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, directory);
  const declarations = new Map();

  function add(name) {
    if (declarations.has(`${name}.d.ts`)) return;
    const fileName = join(directory, "src", `${name}.ts`);
    const { outputText, diagnostics } = ts.transpileDeclaration(ts.sys.readFile(fileName), {
      fileName,
      compilerOptions: { stripInternal: options.stripInternal },
      reportDiagnostics: true,
    });
    // Each file is read alone, so what it exports needs its type written out.
    if (diagnostics.length > 0) throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost({})));
    declarations.set(`${name}.d.ts`, outputText);
    for (const { fileName: specifier } of ts.preProcessFile(outputText).importedFiles)
      if (specifier.startsWith(".")) add(posix.join(name, "..", specifier.replace(/\.js$/, "")));
  }

  entries.forEach(add);
  return declarations;
}
