/** How a night's responses vary with the EEG before its marks, from which a study learns what to adjust by. */
import { BEFORE } from '../../analysis/stimulation/before.js';
import { decibelsOf } from '../../analysis/stimulation/time-frequency.js';
import { type MeasuredTrial, centredBefore, trainsOf } from '../../analysis/stimulation/trains.js';
import { groupedBy } from '../../core/grouped-by.js';
import { MEASURES, rounded } from './responses.js';

/** For each value, its sum of products with each of `BEFORE`. */
export type Products = readonly (readonly number[])[];

/** About the means of the trials of one kind and target, so that the sums of many nights can be added. */
export interface Spread {
  readonly df: number;
  readonly before: Products;
  /** By the names of `Responses.means`, and for each channel by such a name, a space and the channel's. */
  readonly responses: Readonly<Record<string, Products | undefined>>;
}

type Values = (trial: MeasuredTrial) => ArrayLike<number> | null;

/** @param sets The night's own trials, and each set of virtual shams. */
export function spreadOf(sets: readonly (readonly MeasuredTrial[])[], channels: readonly string[]): Spread {
  const cells = sets
    .flatMap((trials) => groupedBy(trainsOf(trials), ({ condition, aimDeg }) => `${condition} ${aimDeg}`))
    .map((trials) => ({ trials, rows: centredBefore(trials).rows }));

  function productsOf(valuesOf: Values): Products {
    const totals: number[][] = [];
    for (const { trials, rows } of cells) {
      const all = trials.map(valuesOf);
      const width = all.find((values) => values)?.length ?? 0;
      for (let at = 0; at < width; at++) {
        const having = [...all.keys()].filter((i) => Number.isFinite(all[i]?.[at]));
        const mean = having.reduce((total, i) => total + (all[i]?.[at] ?? 0), 0) / having.length;
        const own = (totals[at] ??= BEFORE.map(() => 0));
        for (const i of having)
          for (let k = 0; k < own.length; k++) own[k] += ((all[i]?.[at] ?? 0) - mean) * rows[i][k];
      }
    }
    return totals.map((own) => own.map(rounded));
  }

  const responses: [string, Values][] = [
    ['evoked', ({ evokedUv }) => evokedUv],
    ['sigma', ({ sigmaUv }) => sigmaUv],
    ['power', ({ power }) => power && decibelsOf(power)],
    ...MEASURES.flatMap(([measure, name]): [string, Values][] => [
      [name, ({ measures }) => [measures[measure]]],
      ...channels.map((channel, k): [string, Values] => [
        `${name} ${channel}`,
        (trial) => [trial.channels[k][measure]],
      ]),
    ]),
  ];
  return {
    df: cells.reduce((total, { trials }) => total + trials.length - 1, 0),
    before: productsOf(({ before }) => before),
    responses: Object.fromEntries(responses.map(([name, values]) => [name, productsOf(values)])),
  };
}
