import fc from "fast-check";

/** Random module graphs, with cycles, errors, top-level await and, if asked for, deferred imports. */
export function graphs({ deferred }) {
  const rarely = fc.nat(7).map((roll) => roll === 0);
  const kind = fc.constantFrom(
    "bare",
    "named",
    "star",
    ...(deferred ? ["defer", "defer", "defer-used", "defer-used"] : []),
  );
  return fc.integer({ min: 2, max: 7 }).chain((size) => {
    const edges = fc.array(fc.record({ target: fc.nat(size - 1), kind }), { minLength: 1, maxLength: 3 });
    const module = fc.record({
      edges: fc.oneof({ arbitrary: edges, weight: 3 }, { arbitrary: fc.constant([]), weight: 1 }),
      awaits: fc.constantFrom(0, 0, 0, 1, 2),
      throws: rarely,
    });
    return fc
      .tuple(edges, fc.array(module, { minLength: size, maxLength: size }))
      .map(([roots, modules]) => ({ roots, modules }));
  });
}

export const sampleGraphs = (options, seed, numRuns) => fc.sample(graphs(options), { seed, numRuns });

function moduleText(name, { edges, awaits = 0, throws = false }) {
  const report = (expression) =>
    `try { log("${name} reads", ${expression}); } catch (error) { log("${name} catches", error.label ?? error.name); }`;
  const imports = [];
  const uses = [];
  edges.forEach(({ target, kind }, index) => {
    const from = `"./m${target}.js";`;
    if (kind === "bare") imports.push(`import ${from}`);
    else if (kind === "star") imports.push(`export * from ${from}`);
    else if (kind === "named")
      imports.push(`import { m${target} as value${index}, hoisted_m${target} as hoisted${index} } from ${from}`);
    else imports.push(`import defer * as lazy${index} from ${from}`);
    if (kind === "named") uses.push(report(`hoisted${index}(), value${index}`));
    if (kind === "defer-used") uses.push(report(`lazy${index}.m${target}`));
  });
  return [
    ...imports,
    `log("${name} starts");`,
    ...uses,
    ...Array.from({ length: awaits }, () => `await 0; log("${name} resumes");`),
    ...(awaits > 0 ? uses : []),
    throws ? `throw { label: "${name}" };` : "",
    `export let ${name} = "${name}";`,
    `export function hoisted_${name}() { return "f"; }`,
  ].join("\n");
}

/** A graph's files, under a folder of their own. */
export function graphFiles({ roots, modules }, folder) {
  const files = modules.map((module, index) => [`${folder}/m${index}.js`, moduleText(`m${index}`, module)]);
  return Object.fromEntries([...files, [`${folder}/main.js`, moduleText("main", { edges: roots })]]);
}

/** Imports the `main.js` of each folder that it is given, and prints one line for each. It is not to be compiled. */
export const GRAPH_DRIVER = `
  for (const folder of process.argv.slice(2)) {
    const events = [];
    globalThis.log = (...words) => events.push(words.join(" "));
    const outcome = await import("./" + folder + "/main.js").then(() => "done", (error) => "fails " + (error.label ?? error));
    // Modules that were still waiting go on after a failure.
    await new Promise((resolve) => setTimeout(resolve));
    console.log([...events, outcome].join("; "));
  }
`;
