import { expectedOf, filesOf, formatsWith } from "../frozen/layout.js";
import { replay } from "../frozen/vite.js";
import { createProject, createViteServer } from "../support/harness/index.js";
import { expectToPrint, useChromium } from "../support/browser/chromium.js";

const open = useChromium();
const KIND = "vite-browser";

for (const format of formatsWith(KIND)) {
  test(`what Vite served at ${format} still runs`, async () => {
    const page = '<link rel="icon" href="data:,"><script type="module" src="/main.js"></script>';
    const { source } = createProject({ ...filesOf(format, KIND), "index.html": page });
    const vite = { plugins: [replay(source)], optimizeDeps: { noDiscovery: true } };
    const { server } = await createViteServer(source, { bare: true, vite, watch: null });
    await server.listen();
    const origin = `http://127.0.0.1:${server.httpServer.address().port}`;
    const tab = await open({ server: { origin, close: () => server.close() } });
    await expectToPrint(tab, expectedOf(format, KIND).trimEnd().split("\n"));
  });
}
