// Every format that this version does not know resolves to this file.
import { outputIsNewer } from "./format.js";

throw outputIsNewer();
