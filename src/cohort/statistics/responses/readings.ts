/** What can be read of a part's responses, with or without allowing for the EEG before its marks. */
import { Matrix, solve } from 'ml-matrix';
import { BEFORE } from '../../../analysis/stimulation/before.js';
import { EFFECT_MEASURES } from '../../../analysis/stimulation/effects.js';
import { sum } from '../../../dsp/descriptive.js';
import { type PhaseBin, PHASE_BINS, type Responses } from '../../nights/responses.js';
import type { Products, Spread } from '../../nights/spread.js';
import type { Design } from '../design.js';

/** Some values of a part; NaN or missing for those that it lacks. */
export type Reading = ((responses: Responses, adjusted: boolean) => readonly number[]) & {
  /** It counts arousals, and so compares only nights in which the same scorer or detector found them. */
  readonly isOfArousals?: boolean;
};

/** Keeps the slope of something that never varied at 0. */
const RIDGE = 1e-6;

const added = (all: readonly Products[]): number[][] =>
  (all.find(({ length }) => length > 0) ?? []).map((row, at) =>
    row.map((_, k) => sum(all.map((one) => one[at]?.[k] || 0))),
  );

/** The readings of one study. Their slopes are fitted to all its trials, among those of one night, kind and target. */
export class Readings {
  private readonly spreads: readonly Spread[];
  private readonly slopes = new Map<string, Products>();

  constructor(private readonly design: Design) {
    const { people, spare = [], unstimulated = [] } = design;
    const nights = [...people.flatMap((person) => person.nights), ...spare, ...unstimulated];
    this.spreads = nights.flatMap(({ summary }) => summary.spread ?? []);
  }

  /** Between the trials of one night, kind and target, for each of `BEFORE`. */
  get sdsBefore(): number[] {
    const [squares, df] = [added(this.spreads.map(({ before }) => before)), sum(this.spreads.map(({ df }) => df))];
    return BEFORE.map((_, k) => Math.sqrt((squares.at(k)?.[k] ?? NaN) / df));
  }

  readonly before: Reading = ({ before = [] }) => before;

  /** @param name One of `Responses.means`. */
  of(name: string): Reading {
    const read: Reading = (responses, adjusted) =>
      this.allowing(name, responses.means[name]?.values ?? [], responses, adjusted);
    return Object.assign(read, { isOfArousals: name === EFFECT_MEASURES.arousal });
  }

  onChannels(name: string): Reading {
    return (responses, adjusted) =>
      this.design.channels.map(({ name: channel }) => {
        const value = responses.channels?.[name][channel] ?? NaN;
        return this.allowing(`${name} ${channel}`, [value], responses, adjusted)[0];
      });
  }

  byPhase(name: string): Reading {
    const read: Reading = ({ byPhase }, adjusted) =>
      Array.from({ length: PHASE_BINS }, (_, bin) => {
        const own = byPhase?.[bin];
        return own ? this.allowing(name, own.means[name].values, own, adjusted)[0] : NaN;
      });
    return Object.assign(read, { isOfArousals: name === EFFECT_MEASURES.arousal });
  }

  /** The values as they would be if all of `BEFORE` were 0. */
  private allowing(
    name: string,
    values: readonly number[],
    { before = [] }: PhaseBin,
    adjusted: boolean,
  ): readonly number[] {
    if (!adjusted) return values;
    const slopes = this.slopesOf(name);
    return values.map((value, at) => value - sum(before.map((one, k) => one * (slopes.at(at)?.[k] ?? 0))));
  }

  private slopesOf(name: string): Products {
    let slopes = this.slopes.get(name);
    if (slopes) return slopes;
    const having = this.spreads.filter(({ responses }) => responses[name]?.some((row) => row.some(Boolean)));
    const squares = added(having.map(({ before }) => before));
    const products = added(having.map(({ responses }) => responses[name] ?? []));
    squares.forEach((row, k) => (row[k] += RIDGE * (row[k] || 1)));
    slopes =
      having.length > 0 ? solve(new Matrix(squares), new Matrix(products).transpose()).transpose().to2DArray() : [];
    this.slopes.set(name, slopes);
    return slopes;
  }
}
