// Compiles files with the Babel and the plugin of the project in the working directory, which may need a newer Node.
// node compile-jobs.js <file>, where the file holds a list of { filename, options }. Prints a result for each.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { stripVTControlCharacters } from "node:util";

const babel = createRequire(resolve("package.json"))("@babel/core");

function compile({ filename, options }) {
  const warnings = [];
  console.warn = (message) => warnings.push(stripVTControlCharacters(String(message)));
  try {
    return {
      code: babel.transformFileSync(filename, { configFile: false, babelrc: false, ...options }).code,
      warnings,
    };
  } catch (error) {
    return { error: error.stack };
  }
}

console.log(JSON.stringify(JSON.parse(readFileSync(process.argv[2], "utf8")).map(compile)));
