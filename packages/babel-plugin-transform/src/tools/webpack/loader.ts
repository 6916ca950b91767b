import type { LoaderContext } from "webpack";
import type { Adapter } from "../bundlers/generate.js";
import type { Origin, Requester, WebpackModule } from "../../babel/outputs/webpack/request.js";

export type Loader = LoaderContext<never>;

export interface LoaderAdapter extends Adapter<WebpackModule> {
  readonly loader: Loader;
  readonly origin: Origin;
  readonly requester: Requester;
}
