import { useState } from "react";
import defer * as dates from "date-fns";
import defer * as details from "./Details.jsx";

const NEW_YEAR = new Date(2000, 0, 1);

export function App() {
  const [days, setDays] = useState(0);
  return (
    <main>
      <button onClick={() => setDays(days + 30)}>Day {days}</button>
      {days > 0 && <details.Details text={dates.format(dates.addDays(NEW_YEAR, days), "EEEE, d MMMM y")} />}
    </main>
  );
}
