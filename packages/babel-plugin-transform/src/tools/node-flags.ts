// Node does not tell a program its options, so they are read from where it took them.
import { unlessThrows } from "../unless-throws.js";

type Flag = [name: string, next: string];

/** In the order in which Node takes them. Each has the word after it, which may be its value. */
function givenFlags(): Flag[] {
  const { NODE_OPTIONS = "", NODE_PRESERVE_SYMLINKS } = process.env;
  const words = [
    ...(NODE_PRESERVE_SYMLINKS === "1" ? ["--preserve-symlinks"] : []),
    ...NODE_OPTIONS.split(" ").map((word) => word.replaceAll('"', "")),
    ...process.execArgv,
  ].flatMap((word) => (word.startsWith("--") ? word.split(/=(.*)/s, 2) : word));
  return words.map((word, index) => [word.replaceAll("_", "-"), words[index + 1] ?? ""]);
}

/** The flags of this process that change what a specifier names. */
export function resolverFlags(): { flags: string[]; conditions: string[] } {
  const given = givenFlags();
  const conditions = given.flatMap(([name, value]) => (["-C", "--conditions"].includes(name) ? value : []));
  const others = given.flatMap(([name]) => (/^--(no-)?(preserve-symlinks|addons)$/.test(name) ? name : []));
  return { flags: [...conditions.map((name) => `--conditions=${name}`), ...others], conditions };
}

/** Those flags, the ones that change a file's format, and the text of a configuration file, which may have any. */
export function loaderSettings(): unknown[] {
  const others = givenFlags().flatMap(([name, value]): unknown[] => {
    if (/^--.*(detect-module|strip-types|transform-types)$/.test(name)) return [name];
    if (name === "--experimental-default-type") return [value];
    const files = /^--.*config-file$/.test(name) ? [value, "node.config.json"] : [];
    return files.map((file) => unlessThrows(() => process.getBuiltinModule("fs").readFileSync(file, "utf8")));
  });
  return [...resolverFlags().flags, ...others];
}
