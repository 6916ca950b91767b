// `build.resolve` reads every folder anew at each call. So questions that come together go to one build of their own,
// which has the same options and no other plugin, and in which every file is empty.
import { dirname, resolve } from "node:path";
import type { Plugin, PluginBuild } from "esbuild";
import { getOrCreate } from "../../memo.js";
import { quote } from "../../specifiers.js";

/** The file that each specifier names, by the folder that it is asked from. */
type Batch = Map<string, Map<string, string | undefined>>;

const SMALLEST_BATCH = 4;
const batches = new WeakMap<PluginBuild, { batch: Batch; answered: Promise<unknown> }>();

async function answer({ esbuild, initialOptions }: PluginBuild, batch: Batch): Promise<void> {
  const folders = [...batch];
  if (folders.reduce((sum, [, { size }]) => sum + size, 0) < SMALLEST_BATCH) return;
  const plainFiles = new Set<string>();
  const setup: Plugin["setup"] = (build) => {
    build.onResolve({ filter: /^\d+$/ }, ({ path, kind }) =>
      kind === "import-statement" ? { path, namespace: "folder" } : null,
    );
    build.onLoad({ filter: /./ }, ({ path, namespace, suffix }) => {
      if (namespace === "file" && !suffix) plainFiles.add(path);
      const [resolveDir, asked = new Map()] = (namespace === "folder" && folders[Number(path)]) || [];
      return { resolveDir, contents: [...asked.keys()].map((each) => `import(${quote(each)}).catch();`).join("") };
    });
  };
  const stdin = { contents: folders.map((_, index) => `import "${index}";`).join("") };
  const quietly = { entryPoints: [], inject: [], write: false, metafile: true, logLevel: "silent" as const };
  const { metafile } = await esbuild.build({ ...initialOptions, ...quietly, stdin, plugins: [{ name: "ask", setup }] });
  folders.forEach(([, asked], index) => {
    for (const { path, original = "", external } of metafile?.inputs[`folder:${index}`]?.imports ?? []) {
      const file = resolve(initialOptions.absWorkingDir ?? "", path);
      if (!external && plainFiles.has(file)) asked.set(original, file);
    }
  });
}

/** Undefined for all but a plain file, and then the question must be asked alone. */
export async function resolveInBatch(build: PluginBuild, specifier: string, from: string): Promise<string | undefined> {
  const { batch, answered } = getOrCreate(batches, build, () => {
    const batch: Batch = new Map();
    return { batch, answered: Promise.resolve().then(() => (batches.delete(build), answer(build, batch))) };
  });
  const asked = getOrCreate(batch, dirname(from), () => new Map()).set(specifier, undefined);
  return await answered.then(
    () => asked.get(specifier),
    () => undefined,
  );
}
