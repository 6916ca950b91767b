import oniguruma from "vscode-oniguruma";

function* matches(pattern, text) {
  const scanner = oniguruma.createOnigScanner([pattern]);
  for (let from = 0, match; from <= text.length && (match = scanner.findNextMatchSync(text, from));) {
    const { start, end } = match.captureIndices[0];
    if (end > start) yield text.slice(start, end);
    from = Math.max(end, from + 1);
  }
}

onmessage = async ({ data: { engine, pattern, text } }) => {
  await oniguruma.loadWASM({
    instantiator: async (imports) => ({ module: engine, instance: await WebAssembly.instantiate(engine, imports) }),
  });
  try {
    postMessage([...matches(pattern, text)].join(", ") || "No match");
  } catch (error) {
    postMessage(`Bad pattern: ${error.message}`);
  }
};
