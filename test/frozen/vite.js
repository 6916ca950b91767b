// Vite's development server writes no files. What is frozen is each module as the plugin's last hook left it.
import { readFileSync } from "node:fs";
import { join } from "node:path";

const runtimeEntryOf = (id) => /^\0phase-imports\/(v\d+\/[\w-]+)/.exec(id)?.[1];

/** The file that holds a module. The runtime and Vite's own client have none. */
export function servedName(id, root) {
  if (id.startsWith(`${root}/`)) return id.slice(root.length + 1);
  return id.startsWith("\0phase-imports/") && !runtimeEntryOf(id) ? id.slice(1) : undefined;
}

/** A Vite plugin that serves the frozen modules in `root` from that same hook, with today's runtime. */
export function replay(root) {
  return {
    name: "replay",
    enforce: "pre",
    resolveId: (id) => (id.startsWith("\0phase-imports/") ? id : null),
    load(id) {
      if (runtimeEntryOf(id)) return `export * from "@phase-imports/runtime/${runtimeEntryOf(id)}";`;
      // Vite has analysed this text once already.
      return servedName(id, root) ? "" : null;
    },
    transform: {
      order: "post",
      handler: (_, id) => servedName(id, root) && readFileSync(join(root, servedName(id, root)), "utf8"),
    },
  };
}

/**
 * Known to fail: `v2/vite` runs a lazy module as it loads unless `hold` was called, and format 2's output never calls
 * that. So nothing in it is deferred.
 */
export const testFor = (format, kind) => (format === "v2" && kind.startsWith("vite") ? test.failing : test);
