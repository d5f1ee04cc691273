const TARGETS = {
  checkRoundTrips: ['at most', 1],
  checkReadUnits: ['at most', 4],
  checkOverFloor: ['at most', 1.3],
  checkVsSpicedb: ['at least', 10],
  batchVsSpicedb: ['at least', 30],
  directReadUnits: ['at most', 3],
  directOverFloor: ['at most', 1.2],
  directVsCerbos: ['at least', 1.5],
  pageRoundTrips: ['at most', 3],
  idPageReadUnits: ['at most', 30],
  idPageVsSpicedb: ['at least', 3],
  requestVsCasl: ['at least', 1.2],
  pageGrowthAt10x: ['at most', 1.5],
  initOverBare: ['at most', 1.5],
};

/** US dollars for a million, at the list prices of us-east-1. A function has 1 GB, on arm64. */
export const PRICES = {
  gateway: 1,
  invocation: 0.2,
  second: 13.3334,
  readUnit: 0.125,
  writeUnit: 0.625,
  logByte: 0.5 / 1000,
};
const ACCESS_LOG_BYTES = 230;
/** Calls take longer in AWS than on loopback, so each is billed as this, up to the four that a request makes in turn. */
const ROUND_TRIP_MS = 10;

export function dollarsPerMillion({ read, written = 0, roundTrips, ms = 0 }) {
  const seconds = Math.max(ms, Math.min(roundTrips, 4) * ROUND_TRIP_MS) / 1000;
  return (
    PRICES.gateway +
    PRICES.invocation +
    seconds * PRICES.second +
    read * PRICES.readUnit +
    written * PRICES.writeUnit +
    ACCESS_LOG_BYTES * PRICES.logByte
  );
}

export const rounded = (results) =>
  JSON.parse(JSON.stringify(results, (_, value) => (typeof value === 'number' ? Number(value.toPrecision(3)) : value)));

export function print(results) {
  const verdict = (value, [way, bound]) => ((way === 'at most' ? value <= bound : value >= bound) ? 'met' : 'MISSED');
  const shown = rounded(results);
  console.table(
    Object.fromEntries(
      Object.entries(TARGETS).map(([key, target]) => [
        key,
        { measured: shown[key], target: target.join(' '), verdict: verdict(results[key], target) },
      ]),
    ),
  );
  console.log(
    'SpiceDB ran on its in-memory store, which is not its production store and slows as it fills. Realmgate ran on DynamoDB Local, not on AWS.',
  );
  console.dir(shown.details, { depth: null });
}
