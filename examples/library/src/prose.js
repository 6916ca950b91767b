import { formatDistance } from "date-fns";

export const describe = (earlier, later) => formatDistance(earlier, later);
