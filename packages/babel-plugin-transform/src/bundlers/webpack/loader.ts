import type { LoaderContext } from "webpack";
import type { Adapter } from "../generate.js";
import type { Origin, Requester, WebpackModule } from "./request.js";

export type Loader = LoaderContext<never>;

export interface LoaderAdapter extends Adapter<WebpackModule> {
  readonly loader: Loader;
  readonly origin: Origin;
  readonly requester: Requester;
}
