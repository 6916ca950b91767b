import type { LoaderContext } from "webpack";
import type { Origin, Requester, WebpackModule } from "../../babel/outputs/webpack/request.js";
import type { Bundler } from "../bundlers/bundler.js";

export type Loader = LoaderContext<never>;

export type LoaderBundler = Bundler<WebpackModule> & { loader: Loader; origin: Origin; requester: Requester };
