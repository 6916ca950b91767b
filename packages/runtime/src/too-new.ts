// Every format that this version does not know resolves to this file.
import { outputIsNewer } from "./shared/format.js";

throw outputIsNewer();
