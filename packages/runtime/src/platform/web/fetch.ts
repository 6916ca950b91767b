import { kindOfURL, type ModuleKind } from "../../import-call/attributes.js";
import { errorMessage } from "../../shared/values.js";

export async function fetchOk(url: string, label: string): Promise<Response> {
  const failure = (reason: string, cause?: unknown): TypeError =>
    new TypeError(
      `Cannot import the source of ${label}: fetching ${url} failed (${reason}). Check that the file is served there.`,
      { cause },
    );
  let response: Response;
  try {
    response = await fetch(url);
  } catch (error) {
    throw failure(errorMessage(error), error);
  }
  if (!response.ok) throw failure(`status ${response.status}`);
  return response;
}

export async function kindOf(url: string, type: string | undefined, label: string): Promise<ModuleKind> {
  const byName = kindOfURL(url);
  // Servers often give Wasm the wrong MIME type.
  if (byName === "wasm" || (type !== "any" && /\.(json|m?js)([?#]|$)/.test(url))) return byName;

  const response = await fetchOk(url, label);
  void response.body?.cancel();
  const mimeType = response.headers.get("content-type") ?? "";
  if (/[/+]json\b/i.test(mimeType)) return "json";
  return /(java|ecma)script/i.test(mimeType) ? "javascript" : "wasm";
}
