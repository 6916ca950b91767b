import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";

const TYPES = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".mjs": "text/javascript",
  ".cjs": "text/javascript",
  ".css": "text/css",
  ".json": "application/json",
  ".wasm": "application/wasm",
};

/**
 * Serves folders on loopback.
 *
 * @param mounts Folders by URL prefix, longest first.
 * @param routes `{ type, body, status }` by path, or a function that gives one. A missing body is the file's.
 */
export async function serve({ mounts, routes = {}, headers = {} }) {
  async function respond(path) {
    const route = typeof routes === "function" ? routes(path) : routes[path];
    const file = path.endsWith("/") ? `${path}index.html` : path;
    const [prefix, folder] = Object.entries(mounts).find(([start]) => file.startsWith(start));
    const body = route?.body ?? (await readFile(join(folder, decodeURIComponent(file.slice(prefix.length)))));
    return { status: 200, type: TYPES[extname(file)] ?? "application/octet-stream", ...route, body };
  }
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url, "http://127.0.0.1");
    const { status, type, body } = await respond(pathname).catch(() => ({ status: 404, type: "text/plain" }));
    response.writeHead(status, { "content-type": type, "cache-control": "no-store", ...headers }).end(body);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  return {
    origin: `http://127.0.0.1:${server.address().port}`,
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}
