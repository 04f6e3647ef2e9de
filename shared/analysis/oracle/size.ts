/** What a solve holds per consumer and event, its result included: nine doubles and five floats. */
export const ORACLE_BYTES_PER_CONSUMER_EVENT = 92;

/** The default limit on iterations. Most paths stop at the gap within a twentieth of it. */
export const ORACLE_MAX_ITERATIONS = 2000;
