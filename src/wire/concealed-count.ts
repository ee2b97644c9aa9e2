/** A count that rose with each trigger would give away its moment. So that of a concealed night rises in steps. */
export const COUNT_EVERY_SECONDS = 300;

/** The time up to which a concealed night's triggers are counted. */
export const countedUntil = (timeSeconds: number): number =>
  Math.floor(timeSeconds / COUNT_EVERY_SECONDS) * COUNT_EVERY_SECONDS;
