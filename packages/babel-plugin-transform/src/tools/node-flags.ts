/** The flags of this process that change what a specifier names. */
export function resolverFlags(): { flags: string[]; conditions: string[] } {
  const inEnvironment = process.env.NODE_OPTIONS?.split(" ").map((word) => word.replaceAll('"', "")) ?? [];
  const words = [...inEnvironment, ...process.execArgv].flatMap((word) =>
    word.startsWith("--") ? word.split(/=(.*)/s, 2) : word,
  );
  const conditions = words.filter((_, index) => ["-C", "--conditions"].includes(words[index - 1] as string));
  const others = words.filter((word) => ["--preserve-symlinks", "--no-addons"].includes(word));
  return { flags: [...conditions.map((name) => `--conditions=${name}`), ...others], conditions };
}
